//! Recognises the headers that mail programs put above a quoted or forwarded message, in the main
//! languages. The line labeller finds others like them; these are certain.

use std::sync::LazyLock;

use regex::Regex;

use crate::text::{Line, fold};

/// The names of the From header, folded.
const FROM: &str = "from von de da van fran fra od nadawca lahettaja kimden gonderen felado dela \
    expediteur absender remitente mittente от від απο 发件人 寄件者 差出人 送信者";
/// The names of the other headers that are shown, folded.
const OTHERS: &str = "to cc bcc sent date subject replyto importance attachments an kopie gesendet \
    datum betreff antwortan a pour envoye objet sujet copiea para enviado enviadoel enviadaem fecha \
    asunto assunto data inviato oggetto aan verzonden onderwerp till kopia skickat amne til kopi \
    sendt dato emne do dw adresat wyslano temat komu odeslano predmet vastaanottaja lahetetty aihe \
    kime gonderildi tarih konu cimzett elkuldve targy кому копия отправлено дата тема 收件人 抄送 \
    发送时间 日期 主题 收件者 主旨 宛先 送信日時 件名";
/// The verbs of a line such as `On 3 May, Ann Lee wrote:`.
const WROTE: &str = r"wrote|writes|schrieb|schreef|skrev|a écrit|escribió|escreveu|ha scritto|het volgende geschreven|napisał(?:\(a\)|a)?|pisze|napsal(?:\(a\)|a)?|kirjoitti|írta|şunu yazdı|писал(?:\(а\)|а)?|пишет|写道|följande|følgende";
/// A header's name, with the space that French puts before the colon, has at most this many bytes.
const LONGEST_NAME: usize = 24;
/// An attribution is shorter than this.
const LONGEST_ATTRIBUTION: usize = 240;

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is valid")
}

/// The value of a header line whose name is among `names`.
fn value_of<'a>(line: &'a str, names: &str, korean: &[&str]) -> Option<&'a str> {
    let (name, value) = line.trim_start().split_once([':', '：'])?;
    let name = name.trim_end();
    let folded = Some(name).filter(|name| name.len() <= LONGEST_NAME).map(fold)?;
    (names.split(' ').any(|known| known == folded) || korean.contains(&name)).then(|| value.trim())
}

/// What a From header says, also in a forward whose headers have lost their line ends.
pub fn from_value(line: &str) -> Option<&str> {
    let after_rule = line.starts_with("--").then(|| line.rsplit_once("-- ")).flatten();
    value_of(after_rule.map_or(line, |(_, rest)| rest), FROM, &["보낸 사람", "보낸사람"])
}

/// What a To, Cc or Bcc header says.
pub fn recipients_value(line: &str) -> Option<&str> {
    value_of(
        line,
        "to cc bcc an kopie a para aan till til kopia do кому копия 收件人 抄送 宛先",
        &["받는 사람", "참조"],
    )
    .filter(|_| !line.starts_with("A:") || line.contains('@'))
}

fn is_other_header(line: &str) -> bool {
    value_of(line, OTHERS, &["받는 사람", "받는사람", "보낸 날짜", "날짜", "제목", "참조"])
        .is_some()
}

/// The writer whom a line such as `On 3 May 2024 at 10:02, Ann Lee <ann@example.org> wrote:` names.
pub fn attributed_writer(line: &str) -> Option<String> {
    static VERB: LazyLock<Regex> = LazyLock::new(|| pattern(&format!("(?:^| )(?:{WROTE})")));
    // The name follows the last number before any address.
    static WRITER: LazyLock<Regex> = LazyLock::new(|| {
        pattern(
            r"^(?:[^<@]*[0-9](?: ?[AaPp]\.? ?[Mm]\.?| Uhr| GMT| UTC)?[,.)]* )?([^<@0-9]*(?:<[^>]+>\)?|\S+@\S+)?) ?[:：]$",
        )
    });
    let line = line.trim();
    if !line.ends_with([':', '：']) || line.len() > LONGEST_ATTRIBUTION {
        return None;
    }
    let (has_verb, has_address) = (VERB.is_match(line), line.contains('@'));
    let has_date = line.matches(|c: char| c.is_ascii_digit()).count() >= 4;
    let is_plain = line.ends_with("wrote:") && line.split(' ').count() <= 6;
    let is_attribution =
        has_verb && (has_date || has_address || is_plain) || has_date && line.ends_with(">:");
    let without_verb = VERB.replace_all(Some(line).filter(|_| is_attribution)?, "");
    Some(
        WRITER
            .captures(&without_verb)
            .map_or("", |it| it.get(1).map_or("", |it| it.as_str()))
            .into(),
    )
}

/// Whether a line is `Ann Lee <ann@example.org>` over the time and the recipients, as in webmail.
pub fn is_webmail_sender(lines: &[Line], at: usize) -> bool {
    let has_time = |line: &Line| {
        let mut pairs = line.text.as_bytes().windows(4);
        line.text.len() < 80
            && pairs.any(|it| matches!(it, [b'0'..=b'9', b':', b'0'..=b'5', b'0'..=b'9']))
    };
    let below = || lines[at + 1..].iter().take(3);
    let own = lines[at].text.trim_end();
    own.contains('<')
        && own.matches('@').count() == 1
        && (has_time(&lines[at]) || own.ends_with('>') && below().any(has_time))
        && below().any(is_webmail_recipients)
}

fn is_webmail_recipients(line: &Line) -> bool {
    let text = line.text.trim_start();
    let openings =
        ["to ", "To:", "To ", "an ", "An:", "À ", "à ", "para ", "Para:", "a me", "aan ", "till "];
    openings.iter().any(|opening| text.starts_with(opening))
}

/// For each line, whether it is certainly a header.
pub fn certain_headers(lines: &[Line]) -> Vec<bool> {
    let mut headers = vec![false; lines.len()];
    let mut at = 0;
    while at < lines.len() {
        let is_field =
            |line: &&Line| from_value(&line.text).is_some() || is_other_header(&line.text);
        // A list of recipients may be wrapped.
        let continues = |at: usize| {
            let (above, own) = (&lines[at - 1].text, &lines[at]);
            own.blanks_before == 0
                && above.ends_with([',', ';', '<'])
                && own.text.contains(['@', ';'])
        };
        let run =
            (at..lines.len()).take_while(|&it| is_field(&&lines[it]) || it > at && continues(it));
        let mut end = at + run.count();
        let from = lines[at..end].iter().find_map(|line| from_value(&line.text));
        let mut is_header = from.is_some_and(|from| from.contains('@') || end - at > 2);
        if is_webmail_sender(lines, at) {
            let recipients = lines[at + 1..].iter().position(is_webmail_recipients);
            (is_header, end) = (true, at + 2 + recipients.unwrap_or(0));
        } else if end == at {
            (is_header, end) = (attributed_writer(&lines[at].text).is_some(), at + 1);
        }
        headers[at..end].fill(is_header);
        at = end;
    }
    headers
}
