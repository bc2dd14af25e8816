pub use crate::tables::{GridCell, LabelledLines, LineLabel, Table, TableModel, TableRow};
