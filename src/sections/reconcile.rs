//! Squares the verdicts on a contact page with its layout.
//!
//! The model takes each vertex's likeliest state, and no edge can forbid a combination. So it may
//! give a phone to a section and leave the title above it unlabelled, or take all of a row of like
//! titles for headings but one. A record needs none of this, since its labels name their owners.

use rustc_hash::{FxHashMap, FxHashSet};

use super::hierarchy::ancestors;
use super::model::{Labelled, Verdict};
use super::page::{LONGEST_TITLE, Style};
use super::scheme::{CONTACT, PAGE};
use crate::lexicon::{Cue, Entry, List};
use crate::text::{Gap, Kind};

impl Labelled<'_> {
    pub(super) fn reconcile(&mut self) {
        let parents: Vec<_> = self.verdicts.iter().map(|verdict| verdict.parent).collect();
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
        for verdict in &mut self.verdicts {
            let (line, value) = (&page.lines[verdict.vertex.line], &verdict.vertex.tokens);
            let mut near = value.start.saturating_sub(3).max(line.tokens.start)..value.end;
            let is_phone = page.digits(value) >= 7
                && near.any(|at| page.words[at].1.cue() == Some(Cue::Phone));
            let is_prose = line.word_count > LONGEST_TITLE;
            let is_amid_prose = is_prose && page.text_of(value).starts_with(char::is_lowercase);
            let mut key = page.tokens[line.key.clone()].iter().skip(1);
            verdict.is_heading &=
                !key.any(|token| token.gap == Gap::Wide && token.kind == Kind::Word);
            if value.len() == 1 && page.tokens[value.start].kind == Kind::Email {
                (verdict.field, verdict.is_heading) = (Some("email"), false);
            } else if is_phone && verdict.field.is_none() && !verdict.is_heading {
                verdict.field = Some("phone");
            } else if is_amid_prose {
                verdict.field.take_if(|field| ["name", "job", "organization"].contains(field));
            }
            if is_prose && verdict.field == Some("phone") {
                let last = value.clone().rfind(|&at| page.tokens[at].kind == Kind::Number);
                verdict.vertex.tokens.end = last.map_or(value.end, |last| last + 1);
            }
        }
    }

    /// The titles that should be headings: those whose values are a section's, those whose like is
    /// a heading, and those that are marked alike.
    fn missed_headings(&self, parents: &[Option<usize>]) -> FxHashSet<usize> {
        let style = |at: usize| self.line_of(&self.verdicts[at]).style;
        let is_title = |&at: &usize| style(at).is_some() && self.verdicts[at].field.is_none();
        let headings = (0..parents.len()).filter(|&at| self.verdicts[at].is_heading);
        let styles: FxHashSet<_> = headings.clone().map(style).collect();
        let groups: FxHashSet<_> = headings.clone().flat_map(|at| ancestors(parents, at)).collect();
        let title_of = |(at, verdict): (usize, &Verdict)| {
            let above = (0..at).rev().take(2).find(|&at| !self.is_remark(&self.verdicts[at]));
            let title = verdict.parent.filter(is_title).or(above.filter(is_title))?;
            let is_profile = matches!(style(at), Some(Style::Level(_) | Style::Numbered(_)));
            let is_loose = ["phone", "email", "name"].contains(&verdict.field?)
                && !is_profile
                && !groups.contains(&title)
                && !self.is_in_section(parents, at);
            let is_section = verdict.owner == Some(CONTACT) && verdict.parent == Some(title);
            is_loose.then_some((title, is_section))
        };
        let titles: Vec<_> = self.verdicts.iter().enumerate().filter_map(title_of).collect();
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
        let misplaced = headings.filter(|&at| self.verdicts[at].owner == Some(PAGE));
        titles.into_iter().filter(is_due).map(|title| title.0).chain(misplaced).collect()
    }

    fn is_remark(&self, verdict: &Verdict) -> bool {
        verdict.field.is_none() && !verdict.is_heading && self.line_of(verdict).style.is_none()
    }

    /// Makes headings of `titles`, and gives their sections what stands under or right below them.
    fn promote(&mut self, titles: &FxHashSet<usize>, parents: &[Option<usize>]) {
        let mut is_below = false;
        for at in 0..parents.len() {
            let line = self.line_of(&self.verdicts[at]);
            is_below &=
                !line.starts_paragraph && (line.has_channel || self.is_remark(&self.verdicts[at]));
            is_below |= titles.contains(&at);
            self.verdicts[at].is_heading |= titles.contains(&at);
            if is_below || ancestors(parents, at).any(|above| titles.contains(&above)) {
                self.verdicts[at].owner = Some(CONTACT);
            }
        }
    }

    /// `Contact` and `Contact details` name no owner, so what they head is the section's around
    /// them, or a person's, or else the page's.
    fn drop_general_headings(&mut self, parents: &[Option<usize>]) {
        let is_general = |&at: &usize| {
            let body = &self.line_of(&self.verdicts[at]).body;
            let is_plain = |word: &(String, Entry)| {
                word.1.band(List::Subjects).max(word.1.band(List::DepartmentWords)) < 4
            };
            let words = &self.page.words[body.clone()];
            self.verdicts[at].is_heading
                && (1..=2).contains(&words.len())
                && words[0].1.cue() == Some(Cue::Name)
                && words[1..].iter().all(is_plain)
        };
        let mut general: FxHashSet<usize> = (0..parents.len()).filter(is_general).collect();
        for &at in &general {
            (self.verdicts[at].is_heading, self.verdicts[at].owner) = (false, None);
        }
        for at in 0..parents.len() {
            let verdict = &self.verdicts[at];
            let Some(title) = ancestors(parents, at).find(|above| general.contains(above)) else {
                continue;
            };
            if verdict.is_heading || verdict.field == Some("name") {
                general.remove(&title);
            } else if !self.is_in_section(parents, at) {
                self.verdicts[at].owner = Some(PAGE);
            }
        }
    }

    /// What comes before any section is the page's, and no line with a number is nobody's.
    fn give_owners(&mut self, parents: &[Option<usize>]) {
        let starts_section = |verdict: &Verdict| {
            verdict.owner == Some(CONTACT) && (verdict.is_heading || verdict.field == Some("name"))
        };
        let first = self.verdicts.iter().position(starts_section).unwrap_or(parents.len());
        for at in 0..parents.len() {
            let verdict = &self.verdicts[at];
            self.verdicts[at].owner = match verdict.owner {
                Some(CONTACT) if at < first => Some(PAGE),
                None if self.line_of(verdict).has_channel => {
                    Some(if self.is_in_section(parents, at) { CONTACT } else { PAGE })
                }
                owner => owner,
            };
        }
    }

    fn is_in_section(&self, parents: &[Option<usize>], at: usize) -> bool {
        ancestors(parents, at).any(|above| self.verdicts[above].is_heading)
    }
}
