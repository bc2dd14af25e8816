//! The gazetteers, and sets of them.
//!
//! The build script includes this file.

/// A gazetteer. Features hold these numbers, so add new ones at the end. The lists of names come first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum List {
    GivenName,
    Surname,
    /// Countries, states and continents.
    Region,
    /// Well-known cities, districts and rivers.
    Place,
    /// Any town. Many are spelt like ordinary words.
    Town,
    Organisation,
    OrganisationWord,
    PlaceWord,
    Title,
    Designation,
    Month,
    Measure,
    /// Hundred, lakh, million.
    Multiple,
    Number,
    Ordinal,
    Weekday,
    TimeWord,
    /// The names of Latin letters, and other short forms that take a full stop.
    Initial,
    SpeechVerb,
    MiddleName,
    /// Words that often begin an organisation's name: national, central.
    OrganisationOpener,
}

impl List {
    /// Each list with its heading in `lexicons/entities/`.
    pub const ALL: [(List, &str); 21] = [
        (List::GivenName, "given_name"),
        (List::Surname, "surname"),
        (List::Region, "region"),
        (List::Place, "place"),
        (List::Town, "town"),
        (List::Organisation, "organisation"),
        (List::OrganisationWord, "organisation_word"),
        (List::PlaceWord, "place_word"),
        (List::Title, "title"),
        (List::Designation, "designation"),
        (List::Month, "month"),
        (List::Measure, "measure"),
        (List::Multiple, "multiple"),
        (List::Number, "number"),
        (List::Ordinal, "ordinal"),
        (List::Weekday, "weekday"),
        (List::TimeWord, "time_word"),
        (List::Initial, "initial"),
        (List::SpeechVerb, "speech_verb"),
        (List::MiddleName, "middle_name"),
        (List::OrganisationOpener, "organisation_opener"),
    ];
}

/// The lists that hold a term: a bit for each.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Lists(pub u64);

impl Lists {
    pub fn has(self, list: List) -> bool {
        self.0 >> list as u64 & 1 == 1
    }

    /// Those that hold words other than the names of people, places and organisations.
    pub fn without_names(self) -> Lists {
        Lists(self.0 & u64::MAX << List::OrganisationWord as u64)
    }

    pub fn iter(self) -> impl Iterator<Item = List> {
        let span = (u64::BITS - self.0.leading_zeros()) as usize;
        List::ALL.iter().take(span).map(|row| row.0).filter(move |&list| self.has(list))
    }
}
