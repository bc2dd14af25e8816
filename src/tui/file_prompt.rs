//! The name of a file to write, and the question that is asked if it exists.

use std::path::{Path, PathBuf};

use cardfill::unstable::export::Overwrite;

use super::action::Action;
use super::typing::Input;

#[derive(Debug, Clone)]
pub struct FilePrompt {
    pub name: Input,
    /// While the question is open, a name that no file has.
    pub free_name: Option<PathBuf>,
}

impl FilePrompt {
    pub fn new(name: impl Into<String>) -> FilePrompt {
        FilePrompt { name: Input::new(name), free_name: None }
    }

    pub fn path(&self) -> PathBuf {
        expanded(&self.name.text)
    }

    /// The question, if it is open.
    pub fn question(&self) -> Option<String> {
        let (name, free) = (&self.name.text, self.free_name.as_ref()?.display());
        Some(format!("{name} exists. Write {free} instead, or overwrite it?"))
    }

    /// Takes `action` as the answer to the question. Returns how to write the file, if at all.
    pub fn answer(&mut self, action: &Action) -> Option<Overwrite> {
        let is_answer = matches!(action, Action::Replace | Action::Accept | Action::Back);
        let free = self.free_name.take_if(|_| is_answer)?;
        match action {
            Action::Replace => Some(Overwrite::Yes),
            Action::Accept => {
                self.name = Input::new(free.to_string_lossy());
                Some(Overwrite::No)
            }
            _ => None,
        }
    }
}

/// `contacts-2.csv` for `contacts.csv`, or the first such name that nothing has.
pub fn free_name(path: &Path) -> PathBuf {
    let numbered = |number: u32| {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("-{number}"));
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    (2..).map(numbered).find(|name| name.symlink_metadata().is_err()).unwrap_or_default()
}

/// A typed path, with `~` for the home folder as in a shell.
pub fn expanded(typed: &str) -> PathBuf {
    let path = Path::new(typed.trim());
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}
