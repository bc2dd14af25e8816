//! Puts one real contact's values and remarks into another's layout.
//!
//! Generated layouts are tidier than real ones. A remix keeps all the oddities of a real layout, and
//! stops the model from learning it by the words that happened to stand in it.

use fastrand::Rng;

use super::relayout::replace_word;
use crate::contact::{Example, Label};
use crate::synth::template::{Filter, SpannedText};

type Piece = (Label, String);

/// `example` with some of its values and unlabelled lines taken from `donor`. Values that agree
/// with each other, as a company does with its domain, are replaced together.
pub fn remix(example: &Example, donor: &Example, rng: &mut Rng) -> Example {
    let (mut pieces, donor) = (pieces_of(example), pieces_of(donor));
    if rng.f32() < 0.6 {
        swap_person(&mut pieces, &donor);
    }
    if rng.f32() < 0.6 {
        swap_employer(&mut pieces, &donor);
    }
    if rng.f32() < 0.6 {
        swap_values(&mut pieces, &donor, Label::JobTitle);
    }
    if rng.f32() < 0.5 {
        swap_address(&mut pieces, &donor);
    }
    let mut lines = lines_of(&pieces);
    let is_remark = |line: &SpannedText| line.values().next().is_none() && !line.is_empty();
    if rng.f32() < 0.2 && !example.spans.is_empty() {
        lines.retain(|line| !is_remark(line) || has_cue_shape(line.text()) || rng.bool());
    }
    if rng.f32() < 0.3 {
        let donated = lines_of(&donor);
        let last_value = donated.iter().rposition(|line| line.values().next().is_some());
        let below = donated.into_iter().skip(last_value.map_or(0, |at| at + 1));
        // A bare link there is an echo of a value that stays behind.
        lines.extend(below.filter(|line| !line.text().trim_start().starts_with('<')).take(4));
    }
    let mut whole = SpannedText::default();
    let joining = if rng.f32() < 0.15 { rng.f32() } else { 0.0 };
    let bar = [" | ", ", ", " - ", " ", "  ", " • "][rng.usize(..6)];
    for (at, line) in lines.iter().enumerate() {
        let label = |line: &SpannedText| line.values().next().map(|value| value.0);
        // On one line, a title and its area, or two lines of a street, would be one value.
        let may_join = at > 0
            && label(line).is_some_and(|label| label != Label::Street)
            && lines[at - 1]
                .values()
                .last()
                .is_some_and(|(above, _)| Some(above) != label(line) && above != Label::JobTitle);
        whole.plain(if at == 0 {
            ""
        } else if may_join && rng.f32() < joining {
            bar
        } else {
            "\n"
        });
        whole.append(line);
    }
    Example { id: example.id.clone(), source: example.source.clone(), ..whole.into_example() }
}

/// Whether a line may be the caption of the value below it.
fn has_cue_shape(line: &str) -> bool {
    line.split_whitespace().count() <= 2
}

fn pieces_of(example: &Example) -> Vec<Piece> {
    SpannedText::of(example).pieces().map(|(label, text)| (label, text.into())).collect()
}

fn lines_of(pieces: &[Piece]) -> Vec<SpannedText> {
    let mut lines = vec![SpannedText::default()];
    for (label, text) in pieces {
        for (at, part) in text.split('\n').enumerate() {
            lines.extend((at > 0).then(SpannedText::default));
            lines.last_mut().into_iter().for_each(|line| line.push(*label, part));
        }
    }
    lines
}

fn values(pieces: &[Piece], label: Label) -> Vec<&str> {
    pieces.iter().filter(|piece| piece.0 == label).map(|piece| piece.1.as_str()).collect()
}

/// Replaces the values of `label` if the donor has as many, so that a wrapped value stays whole.
fn swap_values(pieces: &mut [Piece], donor: &[Piece], label: Label) -> bool {
    let new = values(donor, label);
    let fits = !new.is_empty() && new.len() == values(pieces, label).len();
    let own = pieces.iter_mut().filter(|piece| fits && piece.0 == label);
    own.zip(new).for_each(|(piece, new)| piece.1 = new.into());
    fits
}

/// Replaces `old` in addresses, links and unlabelled text.
fn replace_in_addresses(pieces: &mut [Piece], old: &str, new: &str) {
    let has_address = |piece: &&mut Piece| match piece.0 {
        Label::None => piece.1.contains(['@', '/']),
        label => matches!(label, Label::Email | Label::Web | Label::Im),
    };
    for piece in pieces.iter_mut().filter(has_address).filter(|_| old.len() > 2 && !new.is_empty())
    {
        piece.1 = piece.1.replace(old, new);
    }
}

fn swap_person(pieces: &mut [Piece], donor: &[Piece]) {
    for label in [Label::FirstName, Label::LastName] {
        let (&[old], &[new]) = (&values(pieces, label)[..], &values(donor, label)[..]) else {
            continue;
        };
        // An initial fits only where one stood, and a script only among its own.
        let kind = |name: &str| (name.len() > 2, name.starts_with(|c: char| c > '\u{24f}'));
        if kind(old) != kind(new) {
            continue;
        }
        let (old, slug) = (old.to_string(), Filter::Slug.apply(new));
        swap_values(pieces, donor, label);
        for piece in pieces.iter_mut().filter(|piece| piece.0 == Label::None) {
            piece.1 = replace_word(&piece.1, &old, new);
        }
        replace_in_addresses(pieces, &old, &slug);
        replace_in_addresses(pieces, &old.to_lowercase(), &slug);
    }
}

/// Whether a unit is the company depends on its parent, so both must have a company.
fn swap_employer(pieces: &mut [Piece], donor: &[Piece]) {
    fn domain(pieces: &[Piece]) -> Option<&str> {
        let in_email = values(pieces, Label::Email).into_iter().find_map(|it| it.split_once('@'));
        let in_link =
            || values(pieces, Label::Web).into_iter().find_map(|it| it.split_once("www."));
        in_email.or_else(in_link)?.1.split('/').next()
    }
    if swap_values(pieces, donor, Label::Company) {
        swap_values(pieces, donor, Label::Department);
        if let Some((old, new)) = domain(pieces).map(String::from).zip(domain(donor)) {
            replace_in_addresses(pieces, &old, new);
        }
    }
}

fn swap_address(pieces: &mut Vec<Piece>, donor: &[Piece]) {
    let extent = |pieces: &[Piece]| {
        let is_part = |piece: &Piece| piece.0.is_address();
        let run = pieces.iter().position(is_part)?..pieces.iter().rposition(is_part)? + 1;
        let is_gap =
            |piece: &Piece| piece.0 == Label::None && !piece.1.contains(char::is_alphanumeric);
        pieces[run.clone()].iter().all(|piece| is_part(piece) || is_gap(piece)).then_some(run)
    };
    let Some((own, new)) = extent(pieces).zip(extent(donor)) else { return };
    let has_lines = |pieces: &[Piece]| pieces.iter().any(|piece| piece.1.contains('\n'));
    if has_lines(&pieces[own.clone()]) || !has_lines(&donor[new.clone()]) {
        pieces.splice(own, donor[new].iter().cloned());
    }
}
