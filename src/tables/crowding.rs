//! Parts the cells of a table so crowded that one space is all that stands between its columns.
//!
//! No single row shows such a border. It takes a heading over the start of a word in every row, or
//! a phone number at the end of most.

use super::MOST_COLUMNS;
use super::content::{Content, cue_of};
use super::line::{Line, Stretch};

/// A phone number has at most this many groups of digits.
const LONGEST_PHONE: usize = 7;

/// Cuts the pieces of `rows` at the borders that they share.
pub fn part_crowded(rows: &mut [&mut Line], header: Option<&Line>) {
    let headings = header.iter().flat_map(|header| header.pieces.iter().skip(1).take(MOST_COLUMNS));
    let is_border = |&start: &usize| {
        let words = rows
            .iter()
            .filter_map(|row| row.words.get(row.words.partition_point(|it| it.end <= start)));
        let (flush, crossing) = words.fold((0, 0), |(flush, crossing), word| {
            (flush + usize::from(word.start == start), crossing + usize::from(word.start < start))
        });
        flush > 1 && flush * 2 >= rows.len() && crossing == 0
    };
    let borders: Vec<usize> = headings.map(|heading| heading.start).filter(is_border).collect();
    let phones: Vec<Option<usize>> = rows.iter().map(|row| crowded_phone(row)).collect();
    let has_phones = phones.iter().flatten().count() * 2 > rows.len();
    for (row, phone) in rows.iter_mut().zip(phones) {
        let starts_cell = |word: &Stretch| {
            borders.binary_search(&word.start).is_ok() || has_phones && phone == Some(word.start)
        };
        if has_phones || !borders.is_empty() {
            let parts = row
                .pieces
                .iter()
                .flat_map(|piece| row.words_of(piece).chunk_by(|_, next| !starts_cell(next)));
            row.pieces = parts.map(|words| row.joined(words)).collect();
        }
    }
}

/// Where a row's last phone number starts, if it follows a word that is not its caption.
fn crowded_phone(row: &Line) -> Option<usize> {
    let is_digits = |word: &Stretch| word.content.is_figure() || word.content == Content::Phone;
    row.pieces.iter().rev().find_map(|piece| {
        let words = row.words_of(piece);
        let last = words.iter().rposition(is_digits)?;
        let before = words[..last].iter().rposition(|word| !is_digits(word))?;
        let (caption, number) = (row.text_of(&words[before]), &words[before + 1..=last]);
        let is_phone =
            number.len() <= LONGEST_PHONE && row.joined(number).content == Content::Phone;
        let is_caption = caption.ends_with([':', ')']) || cue_of(caption).is_some();
        (is_phone && !is_caption).then_some(number[0].start)
    })
}
