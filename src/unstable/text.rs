pub use crate::text::{
    Gap, Kind, Token, is_invisible, overlap, printable, slice, tidy, tokenize, tokenize_with_cuts,
    with_line_feeds,
};
