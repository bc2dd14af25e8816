//! Finds the tables in a text, after Pinto, McCallum, Wei and Croft, and reads their cells.
//!
//! [`TableModel::tables`] takes lines through these steps. The paper stops after the third.
//!
//! | step | module |
//! | --- | --- |
//! | find each line's words, gaps and bars | `line`, `content` |
//! | describe each line among its neighbours | `features` |
//! | give each line a [`LineLabel`] with a chain CRF | `model` |
//! | overrule it where a program has printed the table, and cut that exactly | `printed` |
//! | tell where one table ends and the next begins | `locate` |
//! | find the columns, by delimiters or by alignment | `delimited`, `crowding`, `columns` |
//! | cut the lines into a [`Grid`] of cells | `cells`, `spans`, `markdown` |
//! | join wrapped rows | `wrapping` |
//! | tie each cell to its headers, in a [`Table`] | `headers`, `table` |
//!
//! A table whose cells are marked up, in HTML or CSV, starts as a [`Grid`]. `train::tables` makes
//! a model from `labelled` texts and those of `synth::tables`. `eval::tables` scores one, beside the
//! paper's four baselines.

mod cells;
mod columns;
mod content;
mod crowding;
mod delimited;
pub(crate) mod features;
mod grid;
mod headers;
mod label;
mod labelled;
mod line;
mod locate;
mod markdown;
pub(crate) mod model;
mod printed;
mod spans;
mod table;
mod wrapping;

pub use content::{Content, cue_of};
pub use grid::{Grid, GridCell, GridRow, MOST_COLUMNS};
pub use label::LineLabel;
pub use labelled::LabelledLines;
pub use line::{has_cells, is_fence, with_plain_spaces};
pub use markdown::without_inline_html;
pub use model::TableModel;
pub use printed::are_headings;
pub use table::{Column, Table, TableRow};
