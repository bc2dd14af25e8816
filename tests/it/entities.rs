//! `cardfill entities`, training and measuring its models, and contacts in its five scripts,
//! through the real program.

use std::path::Path;

use crate::program::Outcome;
use cardfill::unstable::entities::{Language, Model, Prose, Tagger};
use cardfill::unstable::text::{slice, tokenize};
use serde_json::{Value, json};
use unicode_segmentation::UnicodeSegmentation;

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures");
const HINDI: &str = "डॉ. रमेश शर्मा 15 अगस्त 2021 को गुजरात गए।\n";

/// Runs the program in `folder`, with arguments that hold no spaces.
fn run_in(folder: impl AsRef<Path>, arguments: &str, input: &str) -> Outcome {
    crate::program::run_in(folder, &Vec::from_iter(arguments.split(' ')), input)
}

fn run(arguments: &str, input: &str) -> Outcome {
    run_in(FIXTURES, arguments, input)
}

#[track_caller]
fn assert_refused(run: Outcome, status: i32, naming: &str) {
    assert!(run.messages.contains(naming), "{}", run.messages);
    assert_eq!((run.status, run.out.as_str()), (status, ""));
}

#[test]
fn entities_are_shown_in_the_text_with_their_parts() {
    let shown = run("entities", HINDI).out;
    assert!(
        shown.contains("[[15 number] अगस्त [2021 number] time] को [गुजरात place] गए।\n"),
        "{shown}"
    );
}

#[test]
fn a_road_named_after_a_person_holds_that_person() {
    for (text, expected) in [
        ("वे महात्मा गांधी रोड पर रहते हैं।", "[[[महात्मा title] गांधी person] रोड place]"),
        ("তিনি মহাত্মা গান্ধী রোডে থাকেন।", "[[[মহাত্মা title] গান্ধী person] রোডে place]"),
        ("ସେ ମହାତ୍ମା ଗାନ୍ଧୀ ମାର୍ଗରେ ରହନ୍ତି।", "[[[ମହାତ୍ମା title] ଗାନ୍ଧୀ person] ମାର୍ଗରେ place]"),
        ("ఆయన మహాత్మా గాంధీ రోడ్డులో ఉంటారు.", "[[[మహాత్మా title] గాంధీ person] రోడ్డులో place]"),
        ("وہ مہاتما گاندھی روڈ پر رہتے ہیں۔", "[[[مہاتما title] گاندھی person] روڈ place]"),
    ] {
        let shown = run("entities", text).out;
        assert!(shown.contains(expected), "{shown}");
    }
}

#[test]
fn each_sentence_gets_the_model_of_its_script() {
    let text = "তিনি গতকাল ঢাকায় গেছেন।\nवे कल गुजरात गए।\nସେ ଓଡ଼ିଶାରେ ରହନ୍ତି।\n\
        ఆయన తెలంగాణలో ఉన్నారు.\nوہ کل گجرات میں تھے۔\nஅவர் சென்னை சென்றார்.";
    let Outcome { out, messages, status } = run("entities", text);
    for place in ["ঢাকায়", "गुजरात", "ଓଡ଼ିଶାରେ", "తెలంగాణలో", "گجرات"]
    {
        assert!(out.contains(&format!("[{place} place]")), "{out}");
    }
    assert!(out.ends_with("அவர் சென்னை சென்றார்.\n") && status == 0);
    assert!(messages.contains("1 sentence was not tagged") && messages.contains("Tamil"));
}

#[test]
fn json_offsets_count_code_points() {
    let text = format!("😀 {HINDI}{HINDI}");
    let answer: Value = serde_json::from_str(&run("entities --to json", &text).out).unwrap();
    assert_eq!((&answer["language"], &answer["text"]), (&json!("hi"), &json!(text)));
    let entities = answer["entities"].as_array().unwrap();
    assert!(entities.iter().any(|it| it["label"] == "NEP" && it["confidence"].is_f64()));
    for entity in entities {
        let [start, end] = ["start", "end"].map(|key| entity[key].as_u64().unwrap() as usize);
        assert_eq!(entity["text"], slice(&text, start, end));
    }
}

#[test]
fn json_lines_are_answered_line_for_line() {
    let lines = [
        json!({"id": 7, "tokens": ["वे", "गुजरात", "गए", "।"]}),
        json!({"tokens": []}),
        json!({"tokens": ["वे", "", "गए"], "entities": [{"start": 0, "end": 1, "label": "NEB"}]}),
    ];
    let out = run("entities --from jsonl", &lines.each_ref().map(Value::to_string).join("\n")).out;
    let answers: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let place = json!([{"start": 1, "end": 2, "label": "NEL"}]);
    assert_eq!(answers[0], json!({"id": 7, "tokens": lines[0]["tokens"], "entities": place}));
    assert_eq!(answers[1], json!({"tokens": [], "entities": []}));
    assert!(answers.len() == 3 && !out.contains("NEB"));
}

#[test]
fn control_characters_do_not_reach_the_terminal() {
    let shown = run("entities", "वे \u{1b}[2J गुजरात\u{202e} गए।\r\nठीक").out;
    assert!(!shown.contains(['\u{1b}', '\u{202e}', '\r']) && shown.contains("।\nठीक"), "{shown:?}");
}

#[test]
fn an_unsupported_language_is_named() {
    assert_refused(run("entities", "அவர் சென்னை சென்றார்."), 1, "Tamil");
    assert_refused(run("entities", "She went to Pune."), 1, "Latin");
    assert_refused(run("entities --lang mr", HINDI), 2, "\"mr\" is not supported");
    assert_refused(run("entities --model entities-v1.model", "ঢাকা"), 1, "model is for Hindi");
    assert_refused(run("entities", " \n"), 1, "empty");
}

#[test]
fn a_language_that_shares_a_script_is_named_and_still_read() {
    for (text, language) in
        [("ते पुण्यात राहतात आणि शिक्षक आहेत.", "Marathi"), ("তেওঁ গুৱাহাটীৰ পৰা আহিছে।", "Assamese")]
    {
        let Outcome { status, messages, .. } = run("entities", text);
        assert!(status == 0 && messages.contains(language), "{messages}");
    }
    assert_eq!(run("entities", HINDI).messages, "");
}

#[test]
fn labelled_files_are_read_as_windows_saves_them() {
    let folder = tempfile::tempdir().unwrap();
    let sample = std::fs::read_to_string(Path::new(FIXTURES).join("entities.ssf")).unwrap();
    let text = format!("\u{feff}{}", sample.replace('\n', "\r\n"));
    let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    std::fs::write(folder.path().join("data"), bytes).unwrap();
    let report = run_in(&folder, "eval entities data", "").out;
    assert!(report.contains("nested_f1=") && report == run("eval entities entities.ssf", "").out);
    assert_refused(run("eval entities -", "{\"tokens\":[\"वे\"]}"), 1, "has no entities");
}

#[test]
fn a_model_that_cannot_be_written_is_refused_before_training() {
    let refused = run("train entities entities.ssf -o missing/model", "");
    assert!(!refused.messages.contains("Hindi entities"));
    assert_refused(refused, 1, "its folder does not exist");
}

#[test]
fn a_malformed_training_file_is_named_and_makes_no_model() {
    let folder = tempfile::tempdir().unwrap();
    let train = |content: &[u8]| {
        std::fs::write(folder.path().join("data"), content).unwrap();
        run_in(&folder, "train entities data -o model", "")
    };
    assert_refused(train("{\"tokens\":[\"वे\"]}\n{\"tokens\":".as_bytes()), 1, "data:2: ");
    assert_refused(train(b"<Sentence>\n1\t((\tNP\n</Sentence>"), 1, "data:3: ");
    assert_refused(train(b"%PDF-1.7"), 1, "data: cardfill reads text");
    assert_refused(train("{\"tokens\":[\"சென்னை\"]}".as_bytes()), 1, "data: the text is in Tamil");
    assert_refused(train("{\"tokens\":[\"वे\"]}".as_bytes()), 1, "Label more text");
    assert_refused(train(b""), 1, "data has no sentences");
    assert!(!folder.path().join("model").exists());
}

#[test]
fn training_is_repeatable_and_learns() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::copy(Path::new(FIXTURES).join("entities.ssf"), folder.path().join("data")).unwrap();
    let [first, second] = ["first", "second"].map(|model| {
        assert_eq!(run_in(&folder, &format!("train entities data -o {model}"), "").status, 0);
        std::fs::read(folder.path().join(model)).unwrap()
    });
    assert!(first == second);
    let report = run_in(&folder, "eval entities data --model first", "").out;
    assert!(report.lines().last().unwrap().contains(" maximal_f1=100.00 "), "{report}");
}

#[test]
fn a_model_of_each_version_opens_and_tags_new_names() {
    for version in [1, 2] {
        let command = format!("entities --model entities-v{version}.model");
        let shown = run(&command, "कल सुधा जोशी नागपुर में थीं।").out;
        assert_eq!(shown, "कल [सुधा जोशी person] [नागपुर place] में थीं।\n");
    }
    assert_refused(run("entities --model contacts-v1.model", HINDI), 1, "not \"entities\"");
}

#[test]
fn entities_of_any_text_are_sorted_and_nest() {
    let pieces: Vec<&str> =
        "महात्मा गांधी रोड बैंक दिल्ली 15 अगस्त दो लाख डॉ. । \n ঢাকা لاہور ् \u{200d} - \" a"
            .split(' ')
            .collect();
    let mut rng = fastrand::Rng::with_seed(1);
    let text: String = (0..3000)
        .flat_map(|_| [pieces[rng.usize(..pieces.len())], &" "[..rng.usize(..5).min(1)]])
        .collect();
    let mut parts = 0;
    for sentence in Tagger::default().tag(Prose::new(&text).sentences()).unwrap().sentences {
        for (at, entity) in sentence.entities.iter().enumerate() {
            assert!(entity.start < entity.end && entity.end <= sentence.tokens.len());
            for earlier in &sentence.entities[..at] {
                let holds = earlier.start <= entity.start && entity.end <= earlier.end;
                assert!(holds || earlier.end <= entity.start, "{sentence:?}");
                parts += usize::from(holds);
            }
        }
    }
    assert!(parts > 0);
}

#[test]
fn each_shipped_model_is_of_its_language() {
    assert_eq!(Language::ALL.map(|language| Model::shipped(language).language()), Language::ALL);
}

/// Invented contacts: a first name, a last name, a job title, a city, a postcode and a mobile
/// number with its cue; then the separator, and the script's zero.
const CONTACTS: [([&str; 6], &str, char); 5] = [
    (["लक्\u{200d}ष्मी", "त्रिपाठी", "प्रबंधक", "जयपुर", "302001", "मोबाइल: 98765 43210"], "।", '०'),
    (["সুব্রত", "চক্রবর্তী", "ব্যবস্থাপক", "কলকাতা", "700019", "মোবাইল: 98765 43210"], "।", '০'),
    (["ପ୍ରଦୀପ୍\u{200c}", "ମହାନ୍ତି", "ପରିଚାଳକ", "କଟକ", "753001", "ମୋବାଇଲ: 98765 43210"], "।", '୦'),
    (["వెంకట్\u{200c}రావు", "రెడ్డి", "మేనేజర్", "గుంటూరు", "522001", "మొబైల్: 98765 43210"], ",", '౦'),
    (["عمران", "قریشی", "منیجر", "لاہور", "54000", "موبائل: 0300 5550123"], "،", '۰'),
];

fn with_digits(text: &str, zero: char) -> String {
    let native = |c: char| char::from_u32(u32::from(zero) + c.to_digit(10)?);
    text.chars().map(|c| native(c).unwrap_or(c)).collect()
}

/// The contact on one line, with no space around its separators.
fn pasted((parts, separator, zero): ([&str; 6], &str, char)) -> String {
    let [first, last, job, city, postcode, mobile] = parts;
    let fields = [&format!("{first} {last}"), job, &format!("{city} {postcode}"), mobile];
    with_digits(&fields.join(separator), zero)
}

#[test]
fn the_danda_and_the_urdu_comma_separate_fields_and_native_digits_make_numbers() {
    let lines = CONTACTS.map(|contact| json!({"text": pasted(contact)}).to_string());
    let out = run("parse --from jsonl --to jsonl", &lines.join("\n")).out;
    assert_eq!(out.lines().count(), CONTACTS.len());
    for (line, contact) in out.lines().zip(CONTACTS) {
        let (answer, text) = (serde_json::from_str::<Value>(line).unwrap(), pasted(contact));
        let field = |span: &Value| {
            let [start, end] = ["start", "end"].map(|key| span[key].as_u64().unwrap() as usize);
            format!("{} {}", span["label"].as_str().unwrap(), slice(&text, start, end))
        };
        let found: Vec<String> = answer["spans"].as_array().unwrap().iter().map(field).collect();
        let labels = ["first_name", "last_name", "job_title", "city", "postal_code", "mobile"];
        let expected = labels.iter().zip(contact.0).map(|(label, part)| {
            format!("{label} {}", with_digits(part.rsplit(": ").next().unwrap(), contact.2))
        });
        assert_eq!(found, expected.collect::<Vec<_>>());
    }
}

#[test]
fn every_export_has_ascii_phones_and_postcodes() {
    for contact @ ([.., postcode, mobile], ..) in CONTACTS {
        for format in ["csv", "google", "outlook", "vcard", "json", "jsonl"] {
            // A vCard folds its long lines.
            let out =
                run(&format!("parse --to {format}"), &pasted(contact)).out.replace("\r\n ", "");
            let number = mobile.split_once(": ").unwrap().1;
            assert!(out.contains(postcode) && out.contains(number), "{out}");
        }
    }
}

#[test]
fn no_token_ends_inside_a_grapheme_or_at_a_joiner() {
    let letters = ["कष्िां़", "কষ্িোঁ়", "କଷ୍ିୋଁ଼", "కష్ిోంః", "کہیںِّٔ"];
    let mut rng = fastrand::Rng::with_seed(1);
    for letters in letters.map(|it| it.chars().chain(['\u{200c}', '\u{200d}']).collect::<Vec<_>>())
    {
        for _ in 0..200 {
            let rest = (0..rng.usize(..8)).map(|_| letters[rng.usize(..letters.len())]);
            let word: String = [letters[0]].into_iter().chain(rest).collect();
            let text = format!("{word}।{word}،{word} ۔{}", word.chars().rev().collect::<String>());
            let tokens = tokenize(&text);
            let first: Vec<&str> = tokens.iter().take(5).map(|it| it.text(&text)).collect();
            assert_eq!(first, [word.as_str(), "।", &word, "،", &word]);
            let edges: Vec<usize> = text.grapheme_indices(true).map(|(start, _)| start).collect();
            assert!(tokens.iter().all(|token| edges.contains(&token.bytes.start)), "{text:?}");
        }
    }
}
