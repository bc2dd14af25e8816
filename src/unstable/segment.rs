pub use crate::segment::{Finder, Intake, drafts_from_paste, identity, second_name};
