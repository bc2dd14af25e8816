//! The tokeniser.
//!
//! An e-mail address or a link is one token. Elsewhere a token is a run of letters, a run of
//! digits, a run of one punctuation mark, or one character of a script that does not space its
//! words, so glued text such as `Tel:313.555.0156/Mobile:` falls apart. No token ends inside a
//! grapheme, unless a cut asks for it.

use std::ops::Range;
use std::sync::LazyLock;

use regex::Regex;
use unicode_segmentation::UnicodeSegmentation;

use super::is_invisible;

/// What a token is made of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Word,
    Number,
    /// One Han character or Hangul syllable: `김민수` holds a surname and a given name.
    Syllable,
    /// Punctuation or a pictograph.
    Mark,
    Email,
    Link,
}

/// The white space before a token, from least to most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Gap {
    Glued,
    Space,
    /// Several spaces, or a tab.
    Wide,
    Line,
    /// A blank line, or the start of the text.
    Paragraph,
}

/// A piece of text that takes one label.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Token {
    pub start: usize,
    pub end: usize,
    /// The same extent in bytes.
    pub bytes: Range<usize>,
    /// The number of its line, counting only lines that hold a token.
    pub line: usize,
    pub gap: Gap,
    pub kind: Kind,
}

impl Token {
    /// The token's characters, given the text that it was cut from.
    pub fn text<'a>(&self, source: &'a str) -> &'a str {
        &source[self.bytes.clone()]
    }

    /// Whether the token shares a character with `start..end`.
    pub fn overlaps(&self, start: usize, end: usize) -> bool {
        self.start < end && start < self.end
    }
}

/// Cuts `text` into tokens.
pub fn tokenize(text: &str) -> Vec<Token> {
    let mut cutter = Cutter { tokens: Vec::new(), offset: 0, byte: 0, spaces: 0, breaks: 0 };
    for (bytes, kind) in addresses(text) {
        cutter.cut_plain(text, bytes.start);
        cutter.push(&text[bytes], kind);
    }
    cutter.cut_plain(text, text.len());
    cutter.tokens
}

/// Like [`tokenize`], but a token that holds one of the offsets in `cuts` is split there.
pub fn tokenize_with_cuts(text: &str, cuts: &[usize]) -> Vec<Token> {
    let mut cuts = cuts.to_vec();
    cuts.sort_unstable();
    cuts.dedup();
    let mut tokens = Vec::new();
    for mut rest in tokenize(text) {
        let inside = cuts.partition_point(|&cut| cut <= rest.start)
            ..cuts.partition_point(|&cut| cut < rest.end);
        let was_cut = !inside.is_empty();
        let first_piece = tokens.len();
        for &cut in &cuts[inside] {
            let byte = rest.bytes.start + super::slice(rest.text(text), 0, cut - rest.start).len();
            tokens.push(Token { end: cut, bytes: rest.bytes.start..byte, ..rest });
            rest = Token { start: cut, bytes: byte..rest.bytes.end, gap: Gap::Glued, ..rest };
        }
        tokens.push(rest);
        for piece in tokens[first_piece..].iter_mut().filter(|_| was_cut) {
            piece.kind = tokenize(piece.text(text)).first().map_or(Kind::Mark, |token| token.kind);
        }
    }
    tokens
}

/// A bare domain needs a known ending, or `M.Sc` and `Dipl.Ing` would be links.
static ADDRESS: LazyLock<Regex> = LazyLock::new(|| {
    const LETTER: &str = r"0-9A-Za-z\u{c0}-\u{24f}";
    const PATH: &str = r"[!#-&*+\--;=?-Z_a-z~\u{c0}-\u{24f}]*[#/0-9=A-Za-z\u{c0}-\u{24f}]";
    const ENDING: &str = "com|COM|org|ORG|net|NET|edu|EDU|gov|GOV|mil|int|info|biz|app|dev|xyz|tech|studio|\
        design|agency|law|health|shop|online|site|social|cloud|example|\
        a[eirtu]|b[degr]|c[achlnoz]|d[ek]|e[esu]|f[imr]|g[rl]|h[kru]|i[delnorst]|jp|k[er]|l[ktuvy]|\
        m[exy]|n[gloz]|p[ehklt]|r[osu]|s[aegikh]|t[hrvw]|u[aks]|vn|za";
    let email = format!(r"[{LETTER}_][{LETTER}_.+'%-]*@[{LETTER}](?:[{LETTER}_.-]*[{LETTER}])?");
    let link = format!(r"(?i-u:https?://|ftp://|www\.){PATH}");
    let domain = format!(
        r"(?:[{LETTER}-]+\.)*[{LETTER}][{LETTER}-]+\.(?:{ENDING})(?-u:\b)(?:/(?:{PATH})?)?"
    );
    Regex::new(&format!("{email}|{link}|{domain}")).expect("the pattern is valid")
});

/// The e-mail addresses and links in `text`, as byte ranges.
pub fn addresses(text: &str) -> impl Iterator<Item = (Range<usize>, Kind)> {
    ADDRESS.find_iter(text).map(|found| {
        let is_email = found.as_str().contains('@') && !found.as_str().contains('/');
        (found.range(), if is_email { Kind::Email } else { Kind::Link })
    })
}

/// Walks along the text, remembering the white space since the last token.
struct Cutter {
    tokens: Vec<Token>,
    offset: usize,
    byte: usize,
    spaces: usize,
    breaks: usize,
}

impl Cutter {
    /// Cuts the text up to byte `end`, which holds no address.
    fn cut_plain(&mut self, text: &str, end: usize) {
        let plain = &text[self.byte..end];
        let mut previous = "";
        let mut graphemes = plain.graphemes(true).peekable();
        while let Some(grapheme) = graphemes.next() {
            let Some(mut kind) = kind_of(grapheme) else {
                self.skip(grapheme);
                previous = "";
                continue;
            };
            let open = self.tokens.last().filter(|_| !previous.is_empty()).map(|token| token.kind);
            let before_word =
                graphemes.peek().is_some_and(|next| kind_of(next) == Some(Kind::Word));
            if matches!(grapheme, "'" | "’") && open == Some(Kind::Word) && before_word {
                kind = Kind::Word;
            }
            let continues = match kind {
                Kind::Word => is_unspaced(previous) == is_unspaced(grapheme),
                Kind::Number => true,
                Kind::Mark => previous == grapheme,
                _ => false,
            };
            if continues && open == Some(kind) {
                self.extend(grapheme);
            } else {
                self.push(grapheme, kind);
            }
            previous = grapheme;
        }
    }

    fn skip(&mut self, space: &str) {
        match space.chars().next() {
            Some('\n' | '\r' | '\u{b}' | '\u{c}' | '\u{85}' | '\u{2028}' | '\u{2029}') => {
                self.breaks += 1
            }
            Some('\t') => self.spaces += 2,
            Some(c) if is_invisible(c) => {}
            _ => self.spaces += 1,
        }
        self.advance(space);
    }

    fn push(&mut self, piece: &str, kind: Kind) {
        let last_line = self.tokens.last().map(|token| token.line);
        let gap = match (self.breaks, self.spaces) {
            _ if last_line.is_none() => Gap::Paragraph,
            (2.., _) => Gap::Paragraph,
            (1, _) => Gap::Line,
            (_, 2..) => Gap::Wide,
            (_, 1) => Gap::Space,
            _ => Gap::Glued,
        };
        let line = last_line.map_or(0, |line| line + usize::from(gap >= Gap::Line));
        (self.spaces, self.breaks) = (0, 0);
        self.tokens.push(Token {
            start: self.offset,
            end: self.offset,
            bytes: self.byte..self.byte,
            line,
            gap,
            kind,
        });
        self.extend(piece);
    }

    fn extend(&mut self, piece: &str) {
        self.advance(piece);
        if let Some(token) = self.tokens.last_mut() {
            (token.end, token.bytes.end) = (self.offset, self.byte);
        }
    }

    fn advance(&mut self, piece: &str) {
        self.offset += piece.chars().count();
        self.byte += piece.len();
    }
}

/// The kind of token that a grapheme belongs in, or nothing for white space.
fn kind_of(grapheme: &str) -> Option<Kind> {
    // A vowel sign with no consonant shares its grapheme with the space before it.
    let is_joiner = |c| matches!(c, '\u{200c}' | '\u{200d}');
    let is_blank = |c: char| c.is_whitespace() || c.is_control() || is_invisible(c) || is_joiner(c);
    let c = grapheme.chars().find(|&c| !is_blank(c))?;
    match c {
        '\u{1100}'..='\u{11ff}'
        | '\u{3400}'..='\u{9fff}'
        | '\u{ac00}'..='\u{d7af}'
        | '\u{f900}'..='\u{faff}'
        | '\u{20000}'..='\u{3ffff}'
        | '々' => Some(Kind::Syllable),
        _ if c.is_numeric() => Some(Kind::Number),
        _ if c.is_alphabetic() => Some(Kind::Word),
        _ => Some(Kind::Mark),
    }
}

/// Kana stand next to Latin words with no space between, so the change of script is an edge.
fn is_unspaced(grapheme: &str) -> bool {
    grapheme.starts_with(|c| matches!(c, '\u{3040}'..='\u{30ff}' | '\u{ff66}'..='\u{ff9f}'))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pieces(text: &str) -> String {
        tokenize(text).iter().map(|token| token.text(text)).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn glued_text_falls_apart() {
        assert_eq!(pieces("Tel:313.555.0156/Mobile:x12"), "Tel : 313 . 555 . 0156 / Mobile : x 12");
        assert_eq!(pieces("O'Neil ---- 'Bo'"), "O'Neil ---- ' Bo '");
        assert_eq!(pieces("김민수 東京都TEL"), "김 민 수 東 京 都 TEL");
    }

    #[test]
    fn addresses_stay_whole() {
        assert_eq!(
            pieces("<mailto:a.b@x.co.uk>,www.x.org/~a. (kelp.io/a?b=1) M.Sc x.com.au"),
            "< mailto : a.b@x.co.uk > , www.x.org/~a . ( kelp.io/a?b=1 ) M . Sc x.com.au"
        );
    }

    #[test]
    fn gaps_and_lines_are_kept() {
        let seen: Vec<_> =
            tokenize("a b\tc,\r\nd\n\ne").iter().map(|token| (token.gap, token.line)).collect();
        use Gap::*;
        assert_eq!(
            seen,
            [(Paragraph, 0), (Space, 0), (Wide, 0), (Glued, 0), (Line, 1), (Paragraph, 2)]
        );
    }

    #[test]
    fn graphemes_stay_whole() {
        assert_eq!(pieces("Jose\u{301} 👩‍💻 क्\u{200d}षमा"), "Jose\u{301} 👩‍💻 क्\u{200d}षमा");
    }

    #[test]
    fn tokens_cover_every_letter_and_respect_cuts() {
        let alphabet: Vec<char> =
            "ab Z9@.-'/\n\r\té\u{301}\u{93e}\u{200b}\u{200d}東👩".chars().collect();
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..2000 {
            let chars: Vec<char> =
                (0..rng.usize(..16)).map(|_| alphabet[rng.usize(..alphabet.len())]).collect();
            let text = String::from_iter(&chars);
            let cuts = [rng.usize(..16), rng.usize(..16)];
            let tokens = tokenize_with_cuts(&text, &cuts);
            assert!(tokens.windows(2).all(|pair| pair[0].end <= pair[1].start));
            for token in &tokens {
                assert_eq!(token.text(&text), String::from_iter(&chars[token.start..token.end]));
                assert!(
                    token.start < token.end
                        && cuts.iter().all(|&cut| cut <= token.start || token.end <= cut)
                );
            }
            for (at, _) in chars.iter().enumerate().filter(|(_, c)| c.is_alphanumeric()) {
                assert!(tokens.iter().any(|token| token.overlaps(at, at + 1)), "{text:?} at {at}");
            }
        }
    }
}
