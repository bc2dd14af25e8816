pub use crate::segment::{
    Finder, Intake, PasteContents, drafts_from_paste, identity, read_paste, second_name,
};
