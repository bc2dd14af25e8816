pub use crate::export::{
    E164, Exporter, Format, Item, Mapping, Options, Overwrite, Paste, Sink, Summary, display_name,
    spreadsheet_row, table, vcard_text, with_standard_digits, write_file,
};
