//! Labels the lines of a message or a list with a chain CRF, after Pinto, McCallum, Wei and Croft.
//!
//! | job | module |
//! | --- | --- |
//! | describe each line, alone and in its surroundings | `traits`, `features` |
//! | give each line a [`Zone`] | `model` |
//! | read who wrote a message or a quoted part | `header`, `sender` |
//! | read labelled messages | `labelled` |

pub(crate) mod features;
mod header;
pub(crate) mod labelled;
mod model;
pub(crate) mod sender;
pub(crate) mod traits;

pub use header::recipients_value;
pub use labelled::{LabelledText, Stretch, read_labelled};
pub(crate) use model::Labelling;
pub use model::{MailModel, Zone};
pub use sender::{sender_in_header, sender_of};
