pub use crate::mail::{LabelledText, MailModel, read_labelled};
