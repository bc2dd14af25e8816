pub mod annotate {
    pub use crate::eval::annotate::{Tally, compare_methods, measure};
}
pub mod contacts {
    pub use crate::eval::contacts::{
        Corrections, Figures, score, simulate_corrections, wrong_fields, wrong_words,
    };
}
pub mod entities {
    pub use crate::eval::entities::{Figures, measure};
}
pub mod lists {
    pub use crate::eval::lists::{ListFigures, measure_lists};
}
pub mod pages {
    pub use crate::eval::pages::{GoldPage, PageResult, page_figures, read_gold_pages};
}
pub mod mail {
    pub use crate::eval::mail::measure_mail;
}
pub mod sections {
    pub use crate::eval::sections::{Scores, find_spans};
}
pub mod tables {
    pub use crate::eval::tables::{Baseline, Confusion};
}
