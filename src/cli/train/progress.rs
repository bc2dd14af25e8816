//! Shows the stages of a long job on standard error.

use std::io::IsTerminal;

use cardfill::unstable::learn::Progress;
use indicatif::{ProgressBar, ProgressStyle};

/// A bar in a terminal, and elsewhere a line for each stage.
pub struct Stages(ProgressBar);

impl Stages {
    pub fn new() -> Stages {
        let style =
            ProgressStyle::with_template("{elapsed_precise} {msg:16} {wide_bar} {percent:>3}%");
        Stages(ProgressBar::new(0).with_style(style.expect("the template is valid")))
    }
}

impl Progress for Stages {
    fn begin(&self, stage: &str, steps: usize) {
        if !std::io::stderr().is_terminal() {
            eprintln!("{:4} s  {stage}", self.0.elapsed().as_secs());
        }
        self.0.set_length(steps.max(1) as u64);
        self.0.set_position(0);
        self.0.set_message(stage.to_string());
    }

    fn advance(&self) {
        self.0.inc(1);
    }
}

impl Drop for Stages {
    fn drop(&mut self) {
        self.0.finish_and_clear();
    }
}
