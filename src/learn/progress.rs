//! How training tells of its progress without knowing of a terminal.

/// Hears how far training has come.
pub trait Progress: Sync {
    /// A stage of so many steps begins.
    fn begin(&self, _stage: &str, _steps: usize) {}
    fn advance(&self) {}
}

/// Reports nothing.
impl Progress for () {}
