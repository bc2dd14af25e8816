//! Corrects the CRF's labels where they contradict the page's layout.
//!
//! The model takes each vertex's likeliest state, and no edge can forbid a combination. So it may
//! give a phone to a section and leave the title above it unlabelled, or take all of a row of like
//! titles for headings but one. A record needs none of this, since its labels name their owners.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hierarchy::ancestors;
use super::layout::{LONGEST_TITLE, Style};
use super::model::{Labelled, Prediction};
use super::scheme::{CONTACT, PAGE};
use crate::lexicon::{Cue, Entry, List};
use crate::text::{Gap, Kind, PHONE_DIGITS};

impl Labelled<'_> {
    pub(super) fn reconcile(&mut self) {
        let parents: Vec<_> = self.predictions.iter().map(|prediction| prediction.parent).collect();
        self.check_values();
        self.promote(&self.missed_headings(&parents), &parents);
        self.drop_general_headings(&parents);
        self.give_owners(&parents);
    }

    /// Every e-mail address is somebody's, and so is a number after a cue for a phone. A word from
    /// amid a sentence is no name and no part of a phone, nor is the left column of a signature a
    /// heading.
    fn check_values(&mut self) {
        let page = &self.page;
        for prediction in &mut self.predictions {
            let (line, value) = (&page.lines[prediction.vertex.line], &prediction.vertex.tokens);
            let mut near = value.start.saturating_sub(3).max(line.tokens.start)..value.end;
            let is_phone = page.digits(value) >= *PHONE_DIGITS.start()
                && near.any(|at| page.words[at].1.cue() == Some(Cue::Phone));
            let is_prose = line.word_count > LONGEST_TITLE;
            let is_amid_prose = is_prose && page.text_of(value).starts_with(char::is_lowercase);
            let mut key = page.tokens[line.key.clone()].iter().skip(1);
            prediction.is_heading &=
                !key.any(|token| token.gap == Gap::Wide && token.kind == Kind::Word);
            if value.len() == 1 && page.tokens[value.start].kind == Kind::Email {
                (prediction.field, prediction.is_heading) = (Some("email"), false);
            } else if is_phone && prediction.field.is_none() && !prediction.is_heading {
                prediction.field = Some("phone");
            } else if is_amid_prose {
                prediction.field.take_if(|field| ["name", "job", "organization"].contains(field));
            }
            if is_prose && prediction.field == Some("phone") {
                let last = value.clone().rfind(|&at| page.tokens[at].kind == Kind::Number);
                prediction.vertex.tokens.end = last.map_or(value.end, |last| last + 1);
            }
        }
    }

    /// The titles that should be headings: those whose values are a section's, those whose like is
    /// a heading, and those that are marked alike.
    fn missed_headings(&self, parents: &[Option<usize>]) -> FxHashSet<usize> {
        let style = |at: usize| self.line_of(&self.predictions[at]).style;
        let is_title = |&at: &usize| style(at).is_some() && self.predictions[at].field.is_none();
        let headings = (0..parents.len()).filter(|&at| self.predictions[at].is_heading);
        let styles: FxHashSet<_> = headings.clone().map(style).collect();
        let groups: FxHashSet<_> = headings.clone().flat_map(|at| ancestors(parents, at)).collect();
        let title_of = |(at, prediction): (usize, &Prediction)| {
            let above = (0..at).rev().take(2).find(|&at| !self.is_remark(&self.predictions[at]));
            let title = prediction.parent.filter(is_title).or(above.filter(is_title))?;
            let is_profile = matches!(style(at), Some(Style::Level(_) | Style::Numbered(_)));
            let is_loose = ["phone", "email", "name"].contains(&prediction.field?)
                && !is_profile
                && !groups.contains(&title)
                && !self.is_in_section(parents, at);
            let is_section = prediction.owner == Some(CONTACT) && prediction.parent == Some(title);
            is_loose.then_some((title, is_section))
        };
        let titles: Vec<_> = self.predictions.iter().enumerate().filter_map(title_of).collect();
        let last_of_style: FxHashMap<_, _> =
            titles.iter().map(|&(at, _)| (style(at), at)).collect();
        let repeated = titles.iter().filter(|&&(at, _)| last_of_style[&style(at)] != at);
        let marks: FxHashSet<_> = repeated
            .map(|&(at, _)| style(at))
            .filter(|style| !matches!(style, Some(Style::Bare { .. })))
            .collect();
        let is_due = |&(at, is_section): &(usize, bool)| {
            is_section || at > 0 && styles.contains(&style(at)) || marks.contains(&style(at))
        };
        // The page itself has no heading.
        let misplaced = headings.filter(|&at| self.predictions[at].owner == Some(PAGE));
        titles.into_iter().filter(is_due).map(|title| title.0).chain(misplaced).collect()
    }

    fn is_remark(&self, prediction: &Prediction) -> bool {
        prediction.field.is_none()
            && !prediction.is_heading
            && self.line_of(prediction).style.is_none()
    }

    /// Makes headings of `titles`, and gives their sections what stands under or right below them.
    fn promote(&mut self, titles: &FxHashSet<usize>, parents: &[Option<usize>]) {
        let mut is_below = false;
        for at in 0..parents.len() {
            let line = self.line_of(&self.predictions[at]);
            is_below &= !line.starts_paragraph
                && (line.has_channel || self.is_remark(&self.predictions[at]));
            is_below |= titles.contains(&at);
            self.predictions[at].is_heading |= titles.contains(&at);
            if is_below || ancestors(parents, at).any(|above| titles.contains(&above)) {
                self.predictions[at].owner = Some(CONTACT);
            }
        }
    }

    /// `Contact` and `Contact details` name no owner, so what they head is the section's around
    /// them, or a person's, or else the page's.
    fn drop_general_headings(&mut self, parents: &[Option<usize>]) {
        let is_general = |&at: &usize| {
            let body = &self.line_of(&self.predictions[at]).body;
            let is_plain = |word: &(String, Entry)| {
                word.1.band(List::Subjects).max(word.1.band(List::DepartmentWords)) < 4
            };
            let words = &self.page.words[body.clone()];
            self.predictions[at].is_heading
                && (1..=2).contains(&words.len())
                && words[0].1.cue() == Some(Cue::Name)
                && words[1..].iter().all(is_plain)
        };
        let mut general: FxHashSet<usize> = (0..parents.len()).filter(is_general).collect();
        for &at in &general {
            (self.predictions[at].is_heading, self.predictions[at].owner) = (false, None);
        }
        for at in 0..parents.len() {
            let prediction = &self.predictions[at];
            let Some(title) = ancestors(parents, at).find(|above| general.contains(above)) else {
                continue;
            };
            if prediction.is_heading || prediction.field == Some("name") {
                general.remove(&title);
            } else if !self.is_in_section(parents, at) {
                self.predictions[at].owner = Some(PAGE);
            }
        }
    }

    /// What comes before any section is the page's, and no line with a number is nobody's.
    fn give_owners(&mut self, parents: &[Option<usize>]) {
        let starts_section = |prediction: &Prediction| {
            prediction.owner == Some(CONTACT)
                && (prediction.is_heading || prediction.field == Some("name"))
        };
        let first = self.predictions.iter().position(starts_section).unwrap_or(parents.len());
        for at in 0..parents.len() {
            let prediction = &self.predictions[at];
            self.predictions[at].owner = match prediction.owner {
                Some(CONTACT) if at < first => Some(PAGE),
                None if self.line_of(prediction).has_channel => {
                    Some(if self.is_in_section(parents, at) { CONTACT } else { PAGE })
                }
                owner => owner,
            };
        }
    }

    fn is_in_section(&self, parents: &[Option<usize>], at: usize) -> bool {
        ancestors(parents, at).any(|above| self.predictions[above].is_heading)
    }
}
