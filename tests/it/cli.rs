//! The contact subcommands of the real program: their output, messages and exit status.

use std::path::Path;
use std::process::Command;

use serde_json::{Value, json};

/// Runs the program beside the given files, and returns its status, output and messages.
fn run(arguments: &str, files: &[(&str, &[u8])]) -> (i32, String, String) {
    let folder = tempfile::tempdir().unwrap();
    files
        .iter()
        .for_each(|(name, content)| std::fs::write(folder.path().join(name), content).unwrap());
    let mut command = Command::new(env!("CARGO_BIN_EXE_cardfill"));
    let output = command
        .args(arguments.split(' '))
        .current_dir(&folder)
        .env("CARDFILL_BOOK", "book")
        .output()
        .unwrap();
    assert!(!folder.path().join("book").exists(), "these subcommands need no book");
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[test]
fn json_lines_follow_the_contract_and_bad_pins_are_explained() {
    let request = |start, end, label| json!({"id": label, "text": "Zoë Wood\n555-0100", "pins": [{"start": start, "end": end, "label": label}]});
    let lines = [request(0, 3, "company"), request(9, 99, "city"), request(0, 3, "town")]
        .map(|line| line.to_string())
        .join("\n");
    let (status, out, err) = run("parse --from jsonl --to jsonl in", &[("in", lines.as_bytes())]);
    let answers: Vec<Value> = out.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    assert_eq!((status, answers.len()), (1, 3));
    let first = &answers[0]["spans"][0];
    assert_eq!(
        (&first["start"], &first["end"], &first["label"]),
        (&json!(0), &json!(8), &json!("company"))
    );
    assert_eq!(answers[0]["record"], json!({"company": ["Zoë Wood"], "work_phone": ["555-0100"]}));
    assert_eq!((&answers[1]["id"], &answers[2]["id"]), (&json!("city"), &json!("town")));
    assert!(
        err.contains("9..99 is empty or outside the text")
            && err.contains("unknown label \"town\""),
        "{err}"
    );
}

#[test]
fn empty_input_a_damaged_model_and_bad_usage_are_told_apart() {
    let (status, _, err) = run("parse in", &[("in", b" \n")]);
    assert!(status == 1 && err.contains("empty"), "{err}");
    let mut model = std::fs::read(
        Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/contacts-v1.model"),
    )
    .unwrap();
    model[5000] ^= 1;
    let (status, _, err) = run("parse in --model m", &[("in", b"Ines Varga"), ("m", &model)]);
    assert!(status == 1 && err.contains("m: the model file is damaged"), "{err}");
    assert_eq!(run("parse --to parchment", &[]).0, 2);
}

#[test]
fn eval_counts_and_lists_the_errors() {
    let data = b"{first_name|Ines} {last_name|Varga}\nFax: {fax|555-0100}\n%%\n{first_name|Ines} {last_name|Varga}\nFax: {pager|555-0100}";
    let (status, out, _) = run("eval contacts data.txt --errors", &[("data.txt", data)]);
    assert!(status == 0 && out.contains("\"555-0100\" is pager not fax"), "{out}");
    assert!(
        out.contains("blocks=2 words=87.50 records=50.00")
            && out.contains("corrections=0.500")
            && out.contains("never_right=0"),
        "{out}"
    );
}

#[test]
fn a_faulty_grammar_stops_training_with_its_line() {
    let grammar = run("grammar show", &[]).1.replace("Role = \"job_title+\"", "Role = \"job+\"");
    let line = 1 + grammar.lines().position(|line| line.starts_with("Role =")).unwrap();
    let (status, _, err) =
        run("train contacts --grammar g.toml -o m", &[("g.toml", grammar.as_bytes())]);
    assert!(
        status == 1 && err.contains(&format!("g.toml: line {line}, rule Role: \"job\"")),
        "{err}"
    );
}

#[test]
fn training_replaces_no_file_that_is_not_a_model() {
    let (status, _, err) = run("train contacts -o data.jsonl", &[("data.jsonl", b"{}")]);
    assert!(status == 1 && err.contains("data.jsonl exists and is not a model"), "{err}");
}
