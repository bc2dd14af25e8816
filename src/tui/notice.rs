//! The message under the panes.

/// A message that stays until the next key.
#[derive(Debug)]
pub struct Notice {
    pub text: String,
    pub tone: Tone,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Tone {
    Info,
    Success,
    Error,
}

impl Notice {
    pub fn info(text: impl Into<String>) -> Option<Notice> {
        Some(Notice { text: text.into(), tone: Tone::Info })
    }

    pub fn success(text: impl Into<String>) -> Option<Notice> {
        Some(Notice { text: text.into(), tone: Tone::Success })
    }

    pub fn error(text: impl Into<String>) -> Option<Notice> {
        Some(Notice { text: text.into(), tone: Tone::Error })
    }
}
