//! Finds the contacts in a message or a list by labelling its lines with a chain CRF, after Pinto,
//! McCallum, Wei and Croft.
//!
//! | step | module |
//! | --- | --- |
//! | describe each line, alone and in its surroundings | `traits`, `features` |
//! | give each line a [`Zone`] | `model` |
//! | cut the contacts out, and tell whose they are | `outline`, `joining`, `sender` |
//!
//! `train` makes a [`MailModel`] from `labelled` texts and from those that `compose` makes of them.

mod compose;
mod features;
mod joining;
mod labelled;
mod model;
mod outline;
mod sender;
mod train;
mod traits;

pub(super) use joining::has_sure_detail;
pub use labelled::{LabelledText, Stretch, read_labelled};
pub use model::{MailModel, Zone};
pub use outline::Outline;
pub use sender::sender_of;
pub use train::train_mail;
