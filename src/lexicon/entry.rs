//! What the lexicons know about one term, packed into the 64 bits of an fst value.
//!
//! The build script includes this file.

/// Declares an enum together with the name that each variant has in `lexicons/`.
macro_rules! named {
    ($(#[$doc:meta])* $kind:ident { $($variant:ident $name:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum $kind { $($variant,)* }

        impl $kind {
            pub const ALL: &[($kind, &str)] = &[$(($kind::$variant, $name),)*];
        }
    };
}

named! {
    /// A word list. Its file is `lexicons/NAME.txt`.
    List {
        GivenNames "given_names", Surnames "surnames", Cities "cities", States "states",
        Countries "countries", JobTitles "job_titles", JobWords "job_words",
        CompanyWords "company_words", LegalForms "legal_forms", DepartmentWords "department_words",
        Subjects "subjects", Organisations "organisations", Honorifics "honorifics",
        Suffixes "suffixes", StreetWords "street_words", UnitWords "unit_words",
        NameParticles "name_particles", CommonWords "common_words", SignOffs "sign_offs",
    }
}

named! {
    /// What a term in `lexicons/cues.txt` announces.
    Cue {
        Phone "phone", Work "work", Direct "direct", Home "home", Mobile "mobile", Fax "fax",
        Pager "pager", Extension "extension", Email "email", Web "web", Im "im", Address "address",
        Name "name", FirstName "first_name", LastName "last_name", Company "company",
        JobTitle "job_title", Department "department", City "city", State "state",
        PostalCode "postal_code", Country "country", Other "other", Header "header",
        FreeMail "free_mail",
    }
}

const BAND_BITS: usize = 3;
const CUE_SHIFT: usize = BAND_BITS * List::ALL.len();

/// A term's band in each list, and the cue that it is. The default is an unknown term.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Entry(pub(crate) u64);

impl Entry {
    /// From 1 for a rare or doubtful member of `list` to 7 for a common one; 0 for no member.
    pub fn band(self, list: List) -> usize {
        (self.0 >> (BAND_BITS * list as usize)) as usize & 7
    }

    /// The lists that hold the term, with its band in each.
    pub fn bands(self) -> impl Iterator<Item = (List, usize)> {
        List::ALL
            .iter()
            .map(move |&(list, _)| (list, self.band(list)))
            .filter(|&(_, band)| band > 0)
    }

    pub fn cue(self) -> Option<Cue> {
        let index = ((self.0 >> CUE_SHIFT) as usize).checked_sub(1)?;
        Cue::ALL.get(index).map(|&(cue, _)| cue)
    }

    pub fn is_known(self) -> bool {
        self.0 != 0
    }

    /// This entry, with its band in `list` raised to at least `band`.
    pub fn raised(self, list: List, band: usize) -> Entry {
        let rise = band.min(7).saturating_sub(self.band(list)) as u64;
        Entry(self.0 + (rise << (BAND_BITS * list as usize)))
    }

    #[allow(dead_code, reason = "only the build script sets cues")]
    pub fn with_cue(self, cue: Cue) -> Entry {
        Entry(self.0 & ((1 << CUE_SHIFT) - 1) | (cue as u64 + 1) << CUE_SHIFT)
    }
}
