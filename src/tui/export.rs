//! The settings of an export. They last until the form closes.

use std::path::Path;

use cardfill::unstable::export::Format;

use super::action::Action;
use super::file_prompt::FilePrompt;
use super::picker::step;
use super::typing::Input;
use crate::settings::Settings;

#[derive(Debug, Clone)]
pub struct ExportDialog {
    /// The setting that has the focus.
    pub row: usize,
    pub format: Format,
    /// The format that was picked. Typing another format's ending overrules it, until that is gone.
    picked: Format,
    /// Whether each contact gets a vCard file of its own, in a folder.
    pub is_split: bool,
    pub file: FilePrompt,
    /// The sets of contacts on offer, each with its description.
    pub scopes: Vec<(Scope, String)>,
    pub scope: usize,
    pub is_e164: bool,
    pub country: Input,
    pub columns: Input,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    BookAndUnsaved,
    Book,
    Selected,
    Matches,
    SavedNow,
    Unsaved,
    OnScreen,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Setting {
    Format,
    Path,
    Scope,
    Phones,
    Country,
    Columns,
}

impl ExportDialog {
    pub fn new(settings: &Settings) -> ExportDialog {
        let format = settings.format().unwrap_or_default();
        ExportDialog {
            row: 0,
            format,
            picked: format,
            is_split: false,
            file: FilePrompt::new(format!("contacts.{}", format.extension())),
            scopes: Vec::new(),
            scope: 0,
            is_e164: false,
            country: Input::new(&settings.country),
            columns: Input::default(),
        }
    }

    /// The settings that matter, given the others.
    pub fn rows(&self) -> Vec<Setting> {
        let mut rows = vec![Setting::Format, Setting::Path, Setting::Scope, Setting::Phones];
        rows.extend(self.is_e164.then_some(Setting::Country));
        rows.extend((self.format == Format::Csv).then_some(Setting::Columns));
        rows
    }

    /// The choices of a setting that is not typed, and which of them is taken.
    pub fn choices(&self, setting: Setting) -> Option<(Vec<&str>, usize)> {
        match setting {
            Setting::Format => {
                let describe = |(format, is_split): (Format, bool)| match format {
                    Format::Csv => "CSV",
                    Format::Xlsx => "Excel",
                    Format::Google => "Google",
                    Format::Outlook => "Outlook",
                    Format::Vcard if is_split => "vCard, a file each",
                    Format::Vcard => "vCard",
                    Format::Json => "JSON",
                    Format::Jsonl => "JSON Lines",
                    Format::Training => "Training data",
                };
                let taken = formats().position(|format| format == (self.format, self.is_split));
                Some((formats().map(describe).collect(), taken?))
            }
            Setting::Scope => {
                Some((self.scopes.iter().map(|scope| scope.1.as_str()).collect(), self.scope))
            }
            Setting::Phones => {
                Some((vec!["As written", "International: +15035550100"], self.is_e164.into()))
            }
            _ => None,
        }
    }

    pub fn apply(&mut self, action: &Action) {
        let rows = self.rows();
        let setting = rows[self.row.min(rows.len() - 1)];
        let choices = self.choices(setting).map(|(choices, taken)| (choices.len(), taken));
        match (action, choices, step(self.row, rows.len(), action)) {
            (&Action::Choose { row, choice }, ..) if row < rows.len() => {
                self.row = row;
                self.choose(rows[row], choice);
            }
            (_, _, Some(row)) => self.row = row,
            (Action::Right, Some((count, taken)), _) => self.choose(setting, (taken + 1) % count),
            (Action::Left, Some((count, taken)), _) => {
                self.choose(setting, (taken + count - 1) % count)
            }
            // Whoever types on a row of choices is naming the file.
            (Action::Type(typed), Some(_), _) if !typed.trim().is_empty() => {
                (self.row, self.file.name) = (1, Input::default());
                self.apply(action);
            }
            (_, Some(_), _) => {}
            _ if setting == Setting::Country => drop(self.country.apply(action)),
            _ if setting == Setting::Columns => drop(self.columns.apply(action)),
            _ => {
                self.file.name.apply(action);
                let path = Path::new(&self.file.name.text);
                let is_other = |format: &Format| format.extension() != self.picked.extension();
                let typed = Format::of_path(path).filter(|it| is_other(it) && !self.is_split);
                self.format = typed.unwrap_or(self.picked);
            }
        }
    }

    fn choose(&mut self, setting: Setting, choice: usize) {
        match setting {
            Setting::Format => {
                (self.format, self.is_split) = formats().nth(choice).unwrap_or_default();
                self.picked = self.format;
                let ending = if self.is_split { "" } else { self.format.extension() };
                self.file.name = Input::new(
                    Path::new(&self.file.name.text).with_extension(ending).to_string_lossy(),
                );
            }
            Setting::Scope => self.scope = choice,
            _ => self.is_e164 = choice == 1,
        }
    }
}

fn formats() -> impl Iterator<Item = (Format, bool)> {
    let with_split =
        |format| [Some((format, false)), (format == Format::Vcard).then_some((format, true))];
    Format::all().flat_map(with_split).flatten()
}
