//! What people paste and point at, through the library and through the program.

mod address_books;
mod cases;
mod office;
mod sheets;

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use cardfill::Record;
use cardfill::unstable::contact::fields_of;
use cardfill::unstable::input::limits::{MAX_HTML_DEPTH, MAX_LINES, MAX_MIME_CONTAINERS};
use cardfill::unstable::mail::MailModel;
use cardfill::unstable::segment::{Finder, drafts_from_paste};
use serde_json::Value;

const RENEE: &str = "Renée Castellanos\nOperations Manager\nBrightwater Foods, Inc.\n\
                     Tel: (503) 555-0142\nrenee@brightwaterfoods.example";
const OWEN: &str = "Owen Pritchard\nSenior Buyer\nTidewell Marine Ltd\n+44 20 7946 0321\n\
                    owen.pritchard@tidewell.example";
const BODY: &str = "Hi Owen,\n\nThe pallets left this morning and should be with you on Thursday.";
const FROM: &str = "From: =?utf-8?q?Ren=C3=A9e_Castellanos?= <renee@brightwaterfoods.example>";

fn texts(paste: &str) -> Vec<String> {
    drafts_from_paste(paste).unwrap().into_iter().map(|draft| draft.text).collect()
}

fn quoted(text: &str) -> String {
    text.lines().map(|line| format!("> {line}\n")).collect()
}

struct Outcome {
    contacts: Vec<Value>,
    messages: String,
    status: i32,
}

impl Outcome {
    /// Each contact's record on one line, as `label=value` with ` | ` between them.
    fn records(&self) -> Vec<String> {
        let line = |contact: &Value| {
            let record: Record = serde_json::from_value(contact["record"].clone()).unwrap();
            let fields =
                fields_of(&record).into_iter().map(|it| format!("{}={}", it.label, it.value));
            fields.collect::<Vec<_>>().join(" | ")
        };
        self.contacts.iter().map(line).collect()
    }

    fn texts(&self) -> Vec<&str> {
        self.contacts.iter().map(|contact| contact["text"].as_str().unwrap()).collect()
    }
}

fn start(arguments: &[&str]) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_cardfill"));
    command.args(["parse", "--to", "jsonl"]).args(arguments);
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

fn parse(arguments: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let mut child = start(arguments);
    child.stdin.take().unwrap().write_all(input.as_ref()).unwrap();
    let output = child.wait_with_output().unwrap();
    Outcome {
        contacts: output.stdout.lines().map(|line| line.unwrap().parse().unwrap()).collect(),
        messages: String::from_utf8(output.stderr).unwrap(),
        status: output.status.code().unwrap(),
    }
}

fn write(folder: &Path, name: &str, content: impl AsRef<[u8]>) -> String {
    let path = folder.join(name);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(&path, content).unwrap();
    path.to_str().unwrap().into()
}

fn latin_1(text: &str) -> Vec<u8> {
    text.chars().map(|c| c as u8).collect()
}

#[test]
fn one_contact_comes_through_whole() {
    for paste in [
        RENEE,
        &format!(
            "Kind regards,\n\n{OWEN}\n\nThis e-mail is confidential. If it is not for you, please delete it."
        ),
        &RENEE.replace("\nTel", "\n\nTel"),
        "Tidewell Marine Ltd\n4 Quay Street\nFalmouth TR11 3HH\n\nOwen Pritchard\n01632 960321",
        "Owen Pritchard, Tidewell Marine, 01632 960321",
        "try my dentist Nora Quill on 503-555-0177",
        "Nora Quill\nPartner\nQuill & Rao LLP\n\nLeeds office:\n4 Park Row, Leeds LS1 5AH\nT: 0113 496 0958\n\nBoston office:\n200 State Street, Boston, MA 02109\nT: +1 617 555 0187",
        "Nora Quill",
        "18 Mill Lane, Salem OR 97301",
        "株式会社みどり商事\n営業部 山田 太郎\nTEL: 03-5550-0100",
    ] {
        assert_eq!(texts(paste), [paste]);
    }
}

#[test]
fn a_message_gives_its_signature_without_a_sign_off_and_despite_long_lines() {
    let long_line = "We went over the figures again and they still look right to me. ".repeat(40);
    let one_line = RENEE.replace('\n', " | ");
    for signature in [RENEE, &one_line] {
        let message = format!("{BODY}\n{long_line}\n\n{signature}\n\nSent from my iPhone");
        assert_eq!(texts(&message), [signature]);
    }
}

#[test]
fn the_sender_comes_first_and_quoted_writers_once_each() {
    let earlier = format!("Could you confirm the delivery date for us?\n\nThanks,\n{OWEN}");
    let wrote =
        "On Mon, 4 Mar 2024 at 09:12, Owen Pritchard <owen.pritchard@tidewell.example> wrote:";
    let header =
        "-----Original Message-----\nFrom: Owen Pritchard\nSent: 4 March 2024\nSubject: Pallets";
    let reply = format!("{BODY}\n\nBest,\n{RENEE}");
    for thread in [
        format!("{reply}\n\n{wrote}\n{}", quoted(&earlier)),
        format!("{wrote}\n{}\n{reply}", quoted(&earlier)),
        format!("{reply}\n\n{header}\n\n{earlier}\n\n{header}\n\n{earlier}"),
    ] {
        assert_eq!(texts(&thread), [RENEE, OWEN], "{thread}");
    }
}

#[test]
fn a_list_is_cut_between_its_contacts() {
    for between in ["\n\n", "\n\n\n", "\n-----\n", "\n"] {
        assert_eq!(texts(&[RENEE, OWEN].join(between)), [RENEE, OWEN], "{between:?}");
    }
    let lines = [RENEE, OWEN].map(|contact| contact.replace('\n', ", "));
    assert_eq!(texts(&lines.join("\n")), lines);
    assert_eq!(texts(&format!("{RENEE}\n\n{OWEN}").replace('\n', "\n\n")), [RENEE, OWEN]);
}

#[test]
fn a_message_without_a_contact_says_so() {
    let message =
        format!("{BODY}\nIf they are late, call the depot on 503-555-0199.\n\nSent from my iPhone");
    for input in [message.clone(), format!("{FROM}\nSubject: Pallets\n\n{message}")] {
        let outcome = parse(&[], input);
        assert_eq!((outcome.contacts.len(), outcome.status), (0, 0));
        assert!(outcome.messages.contains("no contact was found"));
        assert!(outcome.messages.contains("503-555-0199 is in no contact"), "{}", outcome.messages);
    }
}

#[test]
fn files_as_people_save_them_give_the_same_text() {
    let utf_16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{RENEE}");
    let mut saved: Vec<Vec<u8>> = vec![latin_1(RENEE), marked.clone().into(), quoted(RENEE).into()];
    for text in [RENEE, &marked] {
        saved.extend([utf_16(text, u16::to_le_bytes), utf_16(text, u16::to_be_bytes)]);
    }
    for (clean, changed) in [
        ("\n", "\r\n"),
        ("\n", "\r"),
        ("\n", "\r\r"),
        ("é", "e\u{301}"),
        (" ", "\u{a0}"),
        ("-", "\u{200b}-"),
        ("Operations Manager", "*Operations Manager*"),
    ] {
        saved.push(RENEE.replace(clean, changed).into());
    }
    for bytes in saved {
        assert_eq!(parse(&[], &bytes).texts(), [RENEE], "{bytes:?}");
    }
}

#[test]
fn what_is_not_text_is_named() {
    let noise: Vec<u8> = (0..=255).cycle().take(2000).collect();
    for (bytes, kind) in
        [(&b"\x1f\x8b"[..], "gzip"), (b"PK\x03\x04", "damaged"), (&noise, "binary"), (b"", "empty")]
    {
        let outcome = parse(&[], bytes);
        assert!(outcome.status == 1 && outcome.messages.contains(kind), "{}", outcome.messages);
    }
}

#[test]
fn every_mime_form_of_a_message_gives_the_same_signature() {
    let text = format!("{BODY}\n\n{RENEE}\n");
    let html = format!("<div>{}</div>", text.replace('\n', "<br>").replace('é', "&eacute;"));
    let part =
        |headers: &str, body: &[u8]| [format!("{FROM}\n{headers}\n\n").as_bytes(), body].concat();
    let plain = "Content-Type: text/plain; charset";
    let base_64 = "UmVu6WUgQ2FzdGVsbGFub3MKT3BlcmF0aW9ucyBNYW5hZ2VyCkJyaWdodHdhdGVyIEZvb2RzLCBJbmMu\n\
                   ClRlbDogKDUwMykgNTU1LTAxNDIKcmVuZWVAYnJpZ2h0d2F0ZXJmb29kcy5leGFtcGxl";
    let printable = text.replace('é', "=E9").replace("Foods", "Fo=\nods");
    for message in [
        part(&format!("{plain}=utf-8"), text.as_bytes()),
        part(&format!("{plain}=latin1"), text.as_bytes()),
        part("Subject: No charset", &latin_1(&text)),
        part(
            &format!("{plain}=utf-8"),
            &[&latin_1("Voilà, déjà vu, à côté.\n"), text.as_bytes()].concat(),
        ),
        part(&format!("{plain}=latin1\nContent-Transfer-Encoding: base64"), base_64.as_bytes()),
        part(
            &format!("{plain}=latin1\nContent-Transfer-Encoding: quoted-printable"),
            printable.as_bytes(),
        ),
        part(&format!("{plain}=utf-8; format=flowed"), text.replace("s Man", "s \nMan").as_bytes()),
        part("Content-Type: text/html", html.as_bytes()),
        part("Content-Type: message/rfc822", &part("Content-Type: text/html", html.as_bytes())),
    ] {
        assert_eq!(parse(&[], &message).texts(), [RENEE], "{}", String::from_utf8_lossy(&message));
    }
}

#[test]
fn a_part_with_a_flawed_encoding_or_a_false_charset_is_decoded() {
    let flawed = format!("{BODY}\n\n{}\n", RENEE.replace('é', "=C3=A9"));
    let html = format!("<p style=color:red>{}</p>", flawed.replace('\n', "<br>"));
    for (kind, body) in [("plain", flawed.replace("Owen,", "Owen, 1 =? 2")), ("html", html)] {
        let message = format!(
            "{FROM}\nContent-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: text/{kind}; charset=utf-8\n\
             Content-Transfer-Encoding: quoted-printable\n\n{body}\n--b--\n"
        );
        assert_eq!(parse(&[], message).texts(), [RENEE], "{kind}");
    }
    for (charset, encoding, options, name) in [
        (
            "us-ascii",
            encoding_rs::WINDOWS_1250,
            &["--encoding", "windows-1250"][..],
            "Łucja Wróbel",
        ),
        ("unknown-8bit", encoding_rs::WINDOWS_1252, &[], "Renée Castellanos"),
        ("us-ascii", encoding_rs::ISO_2022_JP, &[], "山田 太郎"),
    ] {
        let signature = RENEE.replace("Renée Castellanos", name);
        let message = format!(
            "From: a@example.org\nContent-Type: text/plain; charset={charset}\n\n{BODY}\n\nThanks,\n{signature}\n"
        );
        assert_eq!(parse(options, encoding.encode(&message).0).texts(), [signature]);
    }
}

#[test]
fn the_from_header_completes_its_own_senders_signature_only() {
    let message =
        |signature| format!("{FROM}\nSubject: Pallets\n\n{BODY}\n\nThanks,\n{signature}\n");
    let record = &parse(&[], message("Renée")).contacts[0]["record"];
    assert_eq!(record["last_name"][0], "Castellanos");
    assert_eq!(record["email"][0], "renee@brightwaterfoods.example");
    let record =
        &parse(&[], message("Owen Pritchard\nSenior Buyer\n01632 960321")).contacts[0]["record"];
    assert_eq!((&record["last_name"][0], &record["email"]), (&"Pritchard".into(), &Value::Null));
}

#[test]
fn a_mailbox_gives_each_person_once_and_goes_on_after_a_bad_message() {
    let owen = "From: Owen Pritchard <owen.pritchard@tidewell.example>";
    let messages = [
        format!("{FROM}\n\n{BODY}\n\nThanks,\nRenée\n"),
        "no headers here\n".into(),
        format!(
            "{owen}\n\nThanks for the news.\nFrom now on please write to me directly.\n\n{OWEN}\n"
        ),
        format!("{FROM}\n\n{BODY}\n\n{RENEE}\n"),
    ];
    let folder = tempfile::tempdir().unwrap();
    let separated =
        messages.iter().map(|text| format!("From - Mon Mar  4 09:12:00 2024\n{text}\n"));
    let mbox = write(folder.path(), "inbox.mbox", separated.collect::<String>());
    for (at, message) in messages.iter().enumerate() {
        write(folder.path(), &format!("Maildir/cur/{at}.host"), message);
    }
    write(folder.path(), "Maildir/dovecot.index", [0; 64]);
    let maildir = folder.path().join("Maildir");
    for (path, place) in
        [(mbox.as_str(), "inbox.mbox:11 (message 2)"), (maildir.to_str().unwrap(), "1.host")]
    {
        let outcome = parse(&[path], "");
        assert_eq!((outcome.texts(), outcome.status), (vec![RENEE, OWEN], 1));
        assert!(
            outcome.messages.contains(place) && outcome.messages.contains("1 repeat was folded"),
            "{}",
            outcome.messages
        );
    }
}

#[test]
fn an_attached_message_that_ends_in_its_header_loses_nothing_else() {
    let attached = "--b\nContent-Type: message/rfc822\n\nFrom: cut\nshort\n";
    let message = format!(
        "From: desk@example.org\nContent-Type: multipart/mixed; boundary=b\n\n--b\n\nThanks,\n\n{RENEE}\n\
         {attached}--b\nContent-Type: message/rfc822\n\nFrom: bo@example.org\n\nAgreed.\n--b--\n"
    );
    assert_eq!(parse(&["--from", "eml"], message).texts(), [RENEE]);
}

#[test]
fn an_html_signature_gives_its_links_and_not_its_hidden_text() {
    let page = "<table><tr><td><b>Owen Pritchard</b><br>Senior Buyer</td><td>\
                <a href='tel:+442079460321'>Call</a><br><a href='mailto:owen@tidewell.example'>Email</a>\
                <span style='display:none'>spy@tracker.example</span></td></tr></table>";
    let record = &parse(&[], page).contacts[0]["record"];
    assert_eq!(record["email"], serde_json::json!(["owen@tidewell.example"]));
    assert!(record.to_string().contains("+442079460321"));
}

#[test]
fn a_sheet_keeps_its_other_columns() {
    let sheet = format!("Leads;;\n\nId;Pasted;Stand\n1;\"{RENEE}\";A4\n;;\n2;\"{OWEN}\";B1\n");
    let outcome = parse(&["--from", "csv"], latin_1(&sheet));
    assert_eq!(outcome.texts(), [RENEE, OWEN]);
    assert_eq!(outcome.contacts[1]["columns"], serde_json::json!({"Id": "2", "Stand": "B1"}));
}

#[test]
fn each_line_of_json_is_answered_in_order_even_a_bad_one() {
    let lines = "{\"id\":1,\"text\":\"Nora Quill\"}\n{\"id\":2}\n{\"id\":3,\"text\":\"Bo\",\"pins\":[{\"start\":0,\"end\":9,\"label\":\"city\"}]}\n{\"id\":4,\"text\":\"\"}\n";
    let outcome = parse(&["--from", "jsonl"], lines);
    let answers: Vec<_> = outcome
        .contacts
        .iter()
        .map(|it| (it["id"].as_u64().unwrap(), it["error"].is_null()))
        .collect();
    assert_eq!((answers, outcome.status), (vec![(1, true), (2, false), (3, false), (4, true)], 1));
    assert!(
        outcome.messages.contains("standard input:2:")
            && outcome.messages.contains("standard input:3:")
    );
}

#[test]
fn a_line_of_json_is_answered_at_once_and_a_closed_pipe_is_quiet() {
    let mut child = start(&["--from", "jsonl"]);
    let (mut input, request) =
        (child.stdin.take().unwrap(), b"{\"id\":7,\"text\":\"Nora Quill\"}\n");
    input.write_all(request).unwrap();
    let answer = BufReader::new(child.stdout.take().unwrap()).lines().next().unwrap().unwrap();
    assert!(answer.contains("Quill"));
    input.write_all(request).unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}

#[test]
fn input_past_a_limit_is_refused_by_name() {
    let nested = "Content-Type: message/rfc822\n\n";
    assert!(drafts_from_paste(&nested.repeat(MAX_MIME_CONTAINERS - 1)).is_ok());
    assert_eq!(texts(&format!("{}Nora Quill", "<div>".repeat(MAX_HTML_DEPTH - 8))), ["Nora Quill"]);
    for paste in ["<div>".repeat(200_000), "a\n".repeat(MAX_LINES + 1), nested.repeat(100_000)] {
        assert!(drafts_from_paste(&paste).unwrap_err().to_string().contains("limit of"));
    }
}

#[test]
fn a_mail_model_of_the_first_format_still_opens() {
    let mail = MailModel::from_bytes(include_bytes!("../../fixtures/mail-v1.model")).unwrap();
    let drafts = Finder { mail, ..Finder::default() }.in_text(&format!("{BODY}\n\nBest,\n{RENEE}"));
    assert_eq!(drafts.unwrap().drafts[0].text, RENEE);
}
