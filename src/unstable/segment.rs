pub use crate::segment::{
    CutModel, Finder, Findings, Intake, PasteContents, drafts_from_paste, identity, read_paste,
    second_name,
};
