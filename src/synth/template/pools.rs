//! Word lists to draw from: each country's names, jobs and towns, and a few of the lexicons.

use std::sync::LazyLock;

use fastrand::Rng;
use rustc_hash::FxHashMap;

macro_rules! pools {
    ($($name:literal)*) => {
        &[$(($name, include_str!(concat!("../../../training/pools/", $name, ".txt")))),*]
    };
}

const COUNTRY_POOLS: &[(&str, &str)] = pools![
    "AE" "AR" "AT" "AU" "BE" "BG-native" "BG" "BR" "CA" "CH" "CL" "CN-native" "CN" "CO" "CZ" "DE"
    "DK" "ES" "FI" "FR" "GB" "GR-native" "GR" "HK" "HU" "ID" "IE" "IL" "IN" "IT" "JP-native" "JP"
    "KE" "KR-native" "KR" "MX" "NG" "NL" "NO" "NZ" "PH" "PK" "PL" "PT" "RO" "RU-native" "RU" "SE"
    "SG" "TR" "TW-native" "TW" "UA-native" "UA" "US" "VN" "ZA"
    "IN-hi" "IN-bn" "IN-or" "IN-te" "PK-ur"
];

/// The lists of the pool `lexicon`, each with the lowest band that is drawn from.
const LEXICONS: &[(&str, &str, &str)] = &[
    ("word", include_str!("../../../lexicons/common_words.txt"), "6"),
    ("organisation", include_str!("../../../lexicons/organisations.txt"), "1"),
    ("subject", include_str!("../../../lexicons/subjects.txt"), "5"),
];

type Lists = FxHashMap<(&'static str, &'static str), Vec<&'static str>>;

static LISTS: LazyLock<Lists> = LazyLock::new(|| {
    let mut lists = Lists::default();
    for (pool, content) in COUNTRY_POOLS {
        for (list, entry) in content.lines().filter_map(|line| line.split_once('\t')) {
            lists.entry((pool, list)).or_default().push(entry);
        }
    }
    for (list, content, lowest) in LEXICONS {
        let entries = content.lines().filter_map(|line| line.split_once('\t'));
        let latin = |term: &str| term.chars().all(|c| c < '\u{250}' && c != '\'');
        let kept = entries.filter(|(term, band)| band >= lowest && term.len() > 2 && latin(term));
        lists.insert(("lexicon", list), kept.map(|(term, _)| term).collect());
    }
    lists
});

/// An entry of a list, if there is such a list. A country's lists start with their commonest
/// entries, which are drawn more often.
pub fn draw(pool: &'static str, list: &'static str, rng: &mut Rng) -> Option<&'static str> {
    let entries = LISTS.get(&(pool, list))?;
    let skew = if pool == "lexicon" { 1 } else { rng.i32(1..=3) };
    entries.get((rng.f64().powi(skew) * entries.len() as f64) as usize).copied()
}
