//! Lets training report its progress without depending on a terminal.

/// Receives the progress of training.
pub trait Progress: Sync {
    /// Starts a stage. `steps` is 0 if their number is unknown.
    fn begin(&self, _stage: &str, _steps: usize) {}
    /// Counts one step of the current stage.
    fn advance(&self) {}
}

/// Reports nothing.
impl Progress for () {}
