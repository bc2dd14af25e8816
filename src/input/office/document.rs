//! The words of a document, as text and, if it has tables, as HTML too.

use quick_xml::escape::escape;

/// What a word processor's file says.
#[derive(Debug, Default)]
pub struct Document {
    /// A line for each paragraph, and tabs between the cells of a row.
    pub text: String,
    html: String,
    has_table: bool,
    /// The paragraph that is being written.
    line: String,
    /// The addresses that its links lead to.
    addresses: Vec<String>,
    /// How many cells are open. Tables can nest.
    depth: usize,
    /// How many more columns the open cell is merged over.
    merged: usize,
}

impl Document {
    pub fn of_text(text: String) -> Document {
        Document { text, ..Document::default() }
    }

    /// The document as a page, if it has cells, whose bounds plain text cannot show.
    pub fn html(&self) -> Option<&str> {
        self.has_table.then_some(&self.html)
    }

    pub(super) fn push(&mut self, text: &str) {
        self.line.push_str(text);
    }

    /// Notes a link. An address or a number that the paragraph does not show is added at its end.
    pub(super) fn link(&mut self, target: &str) {
        let address = target.strip_prefix("mailto:").or_else(|| target.strip_prefix("tel:"));
        let address = address.and_then(|address| address.split('?').next());
        self.addresses.extend(address.map(crate::input::decode::percent_decoded));
    }

    pub(super) fn end_paragraph(&mut self) {
        for address in std::mem::take(&mut self.addresses) {
            // A number is often shown without the calling code that its link has.
            let folded = crate::text::fold(&address);
            let ending = if address.contains('@') { 0 } else { folded.len().saturating_sub(7) };
            if !crate::text::fold(&self.line)
                .contains(&folded[folded.floor_char_boundary(ending)..])
            {
                self.line.extend([" ", &address]);
            }
        }
        let line = std::mem::take(&mut self.line);
        self.html.extend([&escape(&line).replace('\n', "<br>").replace('\t', " &nbsp; "), "<br>"]);
        self.text.extend([&line, "\n"]);
    }

    /// Ends a paragraph that has text but no end of its own.
    pub(super) fn flush(&mut self) {
        if !self.line.is_empty() {
            self.end_paragraph();
        }
    }

    pub(super) fn start_table(&mut self) {
        self.flush();
        self.has_table = true;
        self.html += "<table>";
    }

    pub(super) fn end_table(&mut self) {
        self.html += "</table>";
    }

    pub(super) fn start_row(&mut self) {
        self.html += "<tr>";
    }

    pub(super) fn end_row(&mut self) {
        self.replace_ending('\t', '\n');
    }

    pub(super) fn start_cell(&mut self) {
        self.depth += 1;
        self.html += "<td>";
    }

    /// Merges the cell that has just started over so many columns.
    pub(super) fn span_columns(&mut self, columns: usize) {
        if columns > 1 && self.html.ends_with("<td>") {
            self.html.insert_str(self.html.len() - 1, &format!(" colspan={columns}"));
            self.merged = columns - 1;
        }
    }

    pub(super) fn add_empty_cells(&mut self, count: usize) {
        self.html += &"<td></td>".repeat(count);
        self.text += &"\t".repeat(count);
    }

    pub(super) fn end_cell(&mut self) {
        self.flush();
        self.depth = self.depth.saturating_sub(1);
        if self.html.ends_with("<br>") {
            self.html.truncate(self.html.len() - "<br>".len());
            self.replace_ending('\n', '\t');
        } else {
            self.text.push('\t');
        }
        self.text += &"\t".repeat(std::mem::take(&mut self.merged));
        self.html += "</td>";
    }

    pub(super) fn is_in_cell(&self) -> bool {
        self.depth > 0
    }

    fn replace_ending(&mut self, old: char, new: char) {
        if self.text.ends_with(old) {
            self.text.pop();
        }
        self.text.push(new);
    }
}
