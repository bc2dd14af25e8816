//! The formats, and what they are called.

use std::path::Path;

/// An output format.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Format {
    #[default]
    Csv,
    Xlsx,
    Google,
    Outlook,
    Vcard,
    Json,
    Jsonl,
    Training,
}

/// Each format with its name, its file ending and its description, in the order of declaration.
const TABLE: [(Format, &str, &str, &str); 8] = [
    (Format::Csv, "csv", "csv", "CSV for a spreadsheet"),
    (Format::Xlsx, "xlsx", "xlsx", "An Excel workbook, with every cell as text"),
    (Format::Google, "google", "csv", "CSV for Google Contacts"),
    (Format::Outlook, "outlook", "csv", "CSV for Outlook"),
    (Format::Vcard, "vcard", "vcf", "vCard 3.0, for phones and address books"),
    (Format::Json, "json", "json", "One JSON array"),
    (Format::Jsonl, "jsonl", "jsonl", "A line of JSON for each contact"),
    (Format::Training, "training", "jsonl", "Labelled text for `cardfill train contacts`"),
];

impl Format {
    pub fn all() -> impl Iterator<Item = Format> + Clone {
        TABLE.iter().map(|row| row.0)
    }

    /// The format that a file's ending suggests.
    pub fn of_path(path: &Path) -> Option<Format> {
        let ending = path.extension()?;
        Format::all().find(|format| ending.eq_ignore_ascii_case(format.extension()))
    }

    /// Whether a file's ending is that of a workbook which cardfill reads but does not write.
    pub fn is_other_workbook(path: &Path) -> bool {
        let is_ending = |ending| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(ending));
        ["xls", "xlsm", "xlsb", "ods"].into_iter().any(is_ending)
    }

    pub fn named(name: &str) -> Option<Format> {
        Format::all().find(|format| format.name() == name)
    }

    /// The name after `--to`.
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    pub fn extension(self) -> &'static str {
        TABLE[self as usize].2
    }

    pub fn description(self) -> &'static str {
        TABLE[self as usize].3
    }
}
