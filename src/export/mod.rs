//! Writes contacts in the formats that other programs read.
//!
//! An [`Exporter`] takes [`Item`]s one at a time, in constant memory, and writes them to a [`Sink`]:
//! a stream, or a file that appears only when it is complete.
//!
//! | job | module |
//! | --- | --- |
//! | the formats | `plain`, `google`, `outlook`, `vcard`, `json`, `xlsx`, and a user's own in `mapping` |
//! | hand out values to a format's slots, and the rest to its notes | `slots` |
//! | CSV whose cells cannot run as formulas | `table` |
//! | columns that only some contacts have | `sheet`, `spool` |
//! | digits and phone numbers | [`phone`], `dialling`, `e164`, `plans` |
//! | atomic, private files | `sink` |
//!
//! Writing returns [`std::io::Error`]s, whose text is fit to show and whose kind a caller can act
//! on: `AlreadyExists` asks for consent, and `BrokenPipe` for silence.

mod dialling;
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
mod plans;
mod sheet;
mod sink;
mod slots;
mod spool;
pub mod table;
mod vcard;
mod xlsx;

pub use e164::E164;
pub use exporter::{Exporter, Options, Summary, with_standard_digits};
pub use format::Format;
pub use item::{Item, Paste};
pub use mapping::Mapping;
pub use name::display_name;
pub use plain::spreadsheet_row;
pub use sink::{Overwrite, Sink, write_file};
pub(crate) use sink::{create_private_folder, explain_write, private_file};
pub use vcard::vcard_text;
