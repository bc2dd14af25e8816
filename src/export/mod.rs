//! Writes contacts in the formats that other programs read.
//!
//! An [`Exporter`] takes [`Item`]s one at a time, in constant memory, and writes them to a [`Sink`]:
//! a stream, or a file that appears only when it is complete.
//!
//! | job | module |
//! | --- | --- |
//! | the formats | `plain`, `google`, `outlook`, `vcard`, `json`, and a user's own in `mapping` |
//! | hand out values to a format's slots, and the rest to its notes | `slots` |
//! | CSV whose cells cannot run as formulas | `table` |
//! | digits and phone numbers | [`phone`], `e164` |
//! | atomic, private files | `sink` |
//!
//! Writing returns [`std::io::Error`]s, whose text is fit to show and whose kind a caller can act
//! on: `AlreadyExists` asks for consent, and `BrokenPipe` for silence.

mod e164;
mod exporter;
mod format;
mod google;
mod item;
mod json;
mod mapping;
mod name;
mod outlook;
pub mod phone;
mod plain;
mod sink;
mod slots;
pub mod table;
mod vcard;

pub use e164::E164;
pub use exporter::{Exporter, Options, Summary, with_standard_digits};
pub use format::Format;
pub use item::{Item, Paste};
pub use mapping::Mapping;
pub use name::display_name;
pub use plain::spreadsheet_row;
pub use sink::{Overwrite, Sink, write_file};
pub(crate) use sink::{create_private_folder, explain_write, private_file};
