pub use crate::text::{
    Gap, Kind, Token, is_invisible, printable, slice, tidy, tokenize, tokenize_with_cuts,
};
