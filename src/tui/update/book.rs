//! The book's screen: searching, selecting, editing, merging, deleting and earlier versions.

use std::sync::Arc;

use cardfill::unstable::book::{Card, Change, Entry, Id, Matches, Order};
use cardfill::unstable::contact::{Draft, Example};
use cardfill::unstable::eval::contacts::wrong_fields;

use crate::tui::action::Action;
use crate::tui::browser::Browser;
use crate::tui::effect::{BookEdit, Effect};
use crate::tui::notice::Notice;
use crate::tui::picker::step;
use crate::tui::queue::{QueueItem, Status};
use crate::tui::review::name_of;
use crate::tui::state::{App, Mode, Tab};
use crate::tui::typing::Input;
use crate::tui::wording::counted;

impl App {
    /// The screen opens when the first matches arrive, so not at all if the book cannot be read.
    pub(super) fn open_book(&mut self) -> Option<Effect> {
        self.browser = Browser { order: self.browser.order, ..Browser::default() };
        self.search()
    }

    pub(super) fn search(&self) -> Option<Effect> {
        let Browser { query, order, duplicates, .. } = &self.browser;
        Some(Effect::Search {
            query: query.text.clone(),
            order: *order,
            only_duplicates: duplicates.is_some(),
        })
    }

    pub(super) fn found(
        &mut self,
        matches: Matches,
        groups: Option<Vec<Vec<Id>>>,
    ) -> Option<Effect> {
        if self.browser.query.text.is_empty() && groups.is_none() {
            self.book_size = Some(matches.ids.len());
        }
        (self.tab, self.browser.duplicates) = (Tab::Book, groups);
        self.browser.set_matches(matches);
        self.browser.to_load().map(Effect::Load)
    }

    pub(super) fn in_book(&mut self, action: &Action) -> Option<Effect> {
        let browser = &mut self.browser;
        let entry = browser.entry(browser.row).cloned();
        match action {
            Action::Search => self.mode = Mode::Search,
            Action::Back if !browser.selected.is_empty() => browser.selected.clear(),
            Action::Back if !browser.query.text.is_empty() => return self.in_search(action),
            Action::Back if browser.duplicates.is_none() => self.tab = Tab::Contact,
            Action::Back | Action::Duplicates => {
                browser.duplicates = browser.duplicates.is_none().then(Vec::new);
                browser.rewind();
                return self.search();
            }
            Action::Sort => {
                browser.order = match browser.order {
                    Order::Name => Order::Company,
                    Order::Company => Order::Newest,
                    Order::Newest => Order::Name,
                };
                browser.rewind();
                return self.search();
            }
            Action::Accept => self.reopen(entry?),
            Action::ClickRow(row) if *row == browser.row => self.reopen(entry?),
            Action::Confirm => {
                let id = entry?.id;
                if !browser.selected.remove(&id) {
                    browser.selected.insert(id);
                }
                return self.in_book(&Action::Down);
            }
            Action::SelectAll
                if browser.matches.best().iter().all(|id| browser.selected.contains(id)) =>
            {
                browser.selected.clear()
            }
            Action::SelectAll => browser.selected.extend(browser.matches.best()),
            Action::Remove => {
                let ids = Some(browser.targets()).filter(|ids| !ids.is_empty())?;
                let only = entry.filter(|entry| ids == [entry.id]);
                let whom = only
                    .map_or_else(|| counted(ids.len(), "contact"), |it| name_of(&it.card.record));
                return Some(Effect::Edit(
                    BookEdit::Delete(ids).into(),
                    format!("Deleted {whom}."),
                ));
            }
            Action::Merge => match (browser.targets(), browser.group_of(browser.row)) {
                (ids, _) if ids.len() > 1 => return Some(Effect::OfferMerge(ids)),
                (_, Some(group)) => return Some(Effect::OfferMerge(group.to_vec())),
                _ => {
                    self.notice = Notice::info(
                        "Select two or more with space first. D lists likely duplicates.",
                    )
                }
            },
            Action::Versions => match entry? {
                entry if entry.earlier.is_empty() => {
                    self.notice = Notice::info("This contact has no earlier version.")
                }
                entry => self.mode = Mode::Versions(entry.into(), 1),
            },
            _ => {
                browser.row = step(browser.row, browser.matches.ids.len(), action)?;
                return browser.to_load().map(Effect::Load);
            }
        }
        None
    }

    pub(super) fn in_search(&mut self, action: &Action) -> Option<Effect> {
        match action {
            Action::Accept => return None,
            Action::Back => self.browser.query = Input::default(),
            Action::ClickRow(_) => return self.in_book(action),
            _ => {
                self.mode = Mode::Search;
                if !self.browser.query.apply(action) {
                    return self.in_book(action);
                }
                self.browser.rewind();
            }
        }
        self.search()
    }

    pub(super) fn in_versions(
        &mut self,
        entry: Box<Entry>,
        row: usize,
        action: &Action,
    ) -> Option<Effect> {
        match action {
            Action::Back => {}
            Action::Accept => {
                let mut card = entry.versions().nth(row).filter(|_| row > 0)?.clone();
                card.draft.tags.clone_from(&entry.card.draft.tags);
                let report = format!("Restored an earlier version of {}.", name_of(&card.record));
                return Some(Effect::Edit(BookEdit::Update(*entry, card).into(), report));
            }
            _ => {
                let row = step(row, entry.versions().count(), action).unwrap_or(row);
                self.mode = Mode::Versions(entry, row);
            }
        }
        None
    }

    pub(super) fn edited(&mut self, change: Change, report: String) -> Option<Effect> {
        if !change.is_empty() {
            self.record_named(&report, Some(change.clone()));
            self.queue.follow(&change);
            self.show_current();
            self.notice = Notice::success(report + " u undoes it.");
        }
        self.browser.selected.clear();
        self.search()
    }

    fn reopen(&mut self, entry: Entry) {
        self.tab = Tab::Contact;
        let is_open = |item: &QueueItem| {
            item.is_unsaved() && item.entry.as_ref().is_some_and(|own| own.id == entry.id)
        };
        if let Some(at) = self.queue.items.iter().position(|item| is_open(item)) {
            self.queue.at = at;
            return self.show_current();
        }
        let item = QueueItem::new(self.as_it_was_saved(&entry.card));
        self.enqueue([QueueItem {
            status: Status::Saved,
            entry: Some(Arc::new(entry)),
            is_from_book: true,
            ..item
        }]);
        self.notice = Notice::info("s saves your changes, and x goes back without them.");
    }

    /// The card's draft, with its saved labels stated wherever today's model would give others.
    fn as_it_was_saved(&mut self, card: &Card) -> Draft {
        let saved = Example {
            text: card.draft.text.clone(),
            spans: card.spans.clone(),
            ..Example::default()
        };
        let mut draft = card.draft.clone();
        for _ in 0..=2 * saved.spans.len() {
            let Ok(reading) = self.reader.read(&draft) else { break };
            match wrong_fields(&saved, &reading.spans).as_slice() {
                [] => break,
                pins => draft.stated.extend(pins),
            }
        }
        draft
    }
}
