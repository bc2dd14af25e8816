pub mod html {
    pub use crate::input::html::leaves_of;
}
pub mod limits {
    pub use crate::input::limits::{MAX_HTML_DEPTH, MAX_LINES, MAX_MIME_CONTAINERS};
}
pub use crate::input::percent_decoded;
pub use crate::input::{
    Encoding, Event, Failure, Format, Found, Leftover, Source, TextFile, decode, leaves_of,
    read_xml,
};
