//! From bytes to text, or to the contacts that a source states. Nothing here guesses where a
//! contact begins or ends.
//!
//! | job | module |
//! | --- | --- |
//! | list the files, open each and tell its [`Format`] | `folder`, `stream`, `format` |
//! | turn bytes into text | `decode`, [`html`] |
//! | cut a file into items | `mbox`, `jsonl` |
//! | decode a message | [`message`] |
//! | read address books and sheets exactly | [`stated`], [`sheet`] |
//! | open documents, workbooks, Outlook files, PDFs and images | [`office`] |
//! | read a whole file as text, as a source of tables, or as a page to annotate | `text_file`, `table_source`, `page` |
//! | say what was read, and where | `event` |
//! | bound time and memory | [`limits`] |

mod decode;
mod event;
mod folder;
mod format;
pub mod html;
mod jsonl;
pub mod limits;
mod mbox;
pub(crate) mod message;
pub(crate) mod office;
mod page;
pub(crate) mod sheet;
pub(crate) mod stated;
mod stream;
mod table_source;
mod text_file;

pub use decode::percent_decoded;
pub use decode::{Encoding, decode, refuse_binary, wide_encoding};
pub use event::{Event, Failure, Found, Leftover, Place, STANDARD_INPUT};
pub use folder::{InputFile, list};
pub use format::Format;
pub use jsonl::Jsonl;
pub use mbox::Mbox;
pub use page::{leaves_of, read_xml};
pub use stream::Stream;
pub use table_source::Source;
pub use text_file::TextFile;
