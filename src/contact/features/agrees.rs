//! The ways in which a token can agree with the rest of its block.
//!
//! Their numbers are part of the features' names, so a new one goes at the end.

/// One way in which a token agrees with the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Agrees {
    IsFirstOfMailbox,
    IsLaterInMailbox,
    StartsMailbox,
    EndsMailbox,
    PartlyInMailbox,
    InitialOfMailbox,
    IsDomain,
    IsSubdomain,
    PartlyInDomain,
    AcronymIsDomain,
    AcronymIsSubdomain,
    InLinkPath,
    InSenderName,
    StandsEarlier,
    StandsLater,
    LineStandsEarlier,
    LineStandsLater,
    EchoesLastAddress,
    RepeatsAddress,
    SharesDomain,
    FreeMail,
    NamesWord,
    PostcodeSuitsPlace,
    PlaceSuitsCode,
    PlaceSuitsOtherCode,
    PairStandsEarlier,
    PairStandsLater,
    WordsSpellDomain,
    FollowsSameDomain,
    AddressStandsLater,
    MailboxOrPathNamesWord,
    DomainNamesWord,
}

/// The ways in which one token agrees with the rest.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Agreement(pub u32);

impl Agreement {
    pub fn note(&mut self, way: Agrees, holds: bool) {
        self.0 |= u32::from(holds) << way as u32;
    }

    pub fn has(self, way: Agrees) -> bool {
        self.0 >> way as u32 & 1 == 1
    }

    /// The number of each way that holds.
    pub fn ways(self) -> impl Iterator<Item = usize> {
        (0..32 - self.0.leading_zeros() as usize).filter(move |way| self.0 >> way & 1 == 1)
    }
}
