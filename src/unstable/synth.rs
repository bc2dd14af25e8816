pub mod contacts {
    pub use crate::synth::contacts::invent;
}
pub mod sections {
    pub use crate::synth::sections::{invent_page, invent_record};
}
pub mod tables {
    pub use crate::synth::tables::invent_document;
}
