//! The paper's twelve labels for a line.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// What a line does for a table.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineLabel {
    /// Text that belongs to no table.
    NonTable,
    BlankLine,
    /// A rule, or a line with only the bars between columns.
    Separator,
    /// Text that applies to every cell below.
    Title,
    /// Headers of several columns each, above the columns' own.
    SuperHeader,
    /// A header for each column.
    TableHeader,
    /// Headers of several columns each, below the columns' own: often units.
    SubHeader,
    /// A label without data, which applies to the next rows.
    SectionHeader,
    DataRow,
    /// A row under a section header.
    SectionDataRow,
    /// A note on a cell or a row.
    TableFootnote,
    /// A note on the whole table, or a title below it.
    TableCaption,
}

/// Each label with its name in files, in the order of declaration.
const NAMES: [(LineLabel, &str); LineLabel::COUNT] = [
    (LineLabel::NonTable, "NONTABLE"),
    (LineLabel::BlankLine, "BLANKLINE"),
    (LineLabel::Separator, "SEPARATOR"),
    (LineLabel::Title, "TITLE"),
    (LineLabel::SuperHeader, "SUPERHEADER"),
    (LineLabel::TableHeader, "TABLEHEADER"),
    (LineLabel::SubHeader, "SUBHEADER"),
    (LineLabel::SectionHeader, "SECTIONHEADER"),
    (LineLabel::DataRow, "DATAROW"),
    (LineLabel::SectionDataRow, "SECTIONDATAROW"),
    (LineLabel::TableFootnote, "TABLEFOOTNOTE"),
    (LineLabel::TableCaption, "TABLECAPTION"),
];

impl LineLabel {
    pub const COUNT: usize = 12;

    pub fn all() -> impl Iterator<Item = LineLabel> {
        NAMES.iter().map(|named| named.0)
    }

    /// Whether the line counts as part of a table when tables are located.
    pub fn is_table(self) -> bool {
        !matches!(self, LineLabel::NonTable | LineLabel::BlankLine | LineLabel::Separator)
    }

    pub fn is_data(self) -> bool {
        matches!(self, LineLabel::DataRow | LineLabel::SectionDataRow)
    }

    /// Whether the line heads columns, apart from a sub-header, which may stand between rows.
    pub(crate) fn is_header(self) -> bool {
        matches!(self, LineLabel::SuperHeader | LineLabel::TableHeader)
    }

    pub(super) fn is_note(self) -> bool {
        matches!(self, LineLabel::TableFootnote | LineLabel::TableCaption)
    }

    pub(crate) fn from_index(index: usize) -> LineLabel {
        NAMES[index].0
    }
}

impl fmt::Display for LineLabel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES[*self as usize].1)
    }
}

impl FromStr for LineLabel {
    type Err = Error;

    fn from_str(name: &str) -> Result<LineLabel, Error> {
        NAMES.iter().find(|named| named.1 == name).map(|named| named.0).ok_or_else(|| {
            let start: String = name.chars().take(30).collect();
            Error::new(format!(
                "unknown label {start:?}. Write each line as LABEL<TAB>text, with one of: {}",
                NAMES.map(|named| named.1).join(", ")
            ))
        })
    }
}
