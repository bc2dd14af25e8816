pub mod contacts {
    pub use crate::train::contacts::{
        Evaluation, Training, retrain_rules, suggest_rules, written_examples,
    };
}
pub mod cuts {
    pub use crate::train::cuts::{CutData, CutTraining};
}
pub mod entities {
    pub use crate::train::entities::{epochs, train};
}
pub mod mail {
    pub use crate::train::mail::train_mail;
}
pub mod sections {
    pub use crate::train::sections::SectionTraining;
}
pub mod tables {
    pub use crate::train::tables::TableTraining;
}
