//! `cardfill train annotate`, `annotate` and `eval annotate`, on the sample of event listings.

mod optional;
mod sites;

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use tempfile::TempDir;

const ANNOTATE: &str = "annotate --dtd events.dtd --model events.model";
const PAGES: &str = "--dtd events.dtd march.html april.html may.html";

/// A folder with the sample, and the model of format version 1 that was trained on it.
struct Folder(TempDir);

impl Folder {
    fn new() -> Folder {
        let (folder, root) = (tempfile::tempdir().unwrap(), Path::new(env!("CARGO_MANIFEST_DIR")));
        for file in fs::read_dir(root.join("assets/samples/events")).unwrap().map(Result::unwrap) {
            fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
        }
        let fixture = root.join("tests/fixtures/annotate-v1.model");
        fs::copy(fixture, folder.path().join("events.model")).unwrap();
        Folder(folder)
    }

    fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::write(self.0.path().join(name), content).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.0.path().join(name)).unwrap()
    }

    fn run(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO_BIN_EXE_cardfill"));
        command.args(arguments.split(' ')).current_dir(self.0.path()).output().unwrap()
    }

    fn output(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    fn refusal(&self, arguments: &str) -> String {
        let output = self.run(arguments);
        assert!(output.status.code() == Some(1) && output.stdout.is_empty(), "{output:?}");
        String::from_utf8(output.stderr).unwrap()
    }

    /// Asks xmllint, where it is installed.
    fn assert_valid(&self, name: &str) {
        let mut xmllint = Command::new("xmllint");
        xmllint.args(["--valid", "--noout", "--nonet", name]).current_dir(self.0.path());
        match xmllint.output() {
            Ok(output) => {
                assert!(output.status.success() && output.stderr.is_empty(), "{output:?}")
            }
            Err(_) => eprintln!("xmllint is not installed, so {name} was not validated"),
        }
    }
}

#[test]
fn a_trained_model_and_one_of_each_version_fill_the_form() {
    let folder = Folder::new();
    for model in ["version 1", "version 2", "trained"] {
        match model {
            "version 2" => {
                folder.write("events.model", include_bytes!("../../fixtures/annotate-v2.model"))
            }
            "trained" => drop(folder.output(&format!("train annotate {PAGES} -o events.model"))),
            _ => {}
        }
        folder.output(&format!("{ANNOTATE} june.html -o june.xml --force"));
        folder.assert_valid("june.xml");
        let xml = folder.read("june.xml");
        for part in [
            "<!DOCTYPE programme SYSTEM \"events.dtd\">",
            "<name>Fiddles &amp; Flutes</name>",
            "<description>Reels and airs from The Ebb Tide and other records.</description>",
            "<speaker>Dr Selma Achterberg</speaker>",
            "<price>£11</price>",
        ] {
            assert!(xml.contains(part), "{model}: no {part} in {xml}");
        }
        assert_eq!([xml.matches("<day>").count(), xml.matches("<event>").count()], [3, 4]);
        assert!(!xml.contains("Book now") && !xml.contains("charity"));
    }
    assert!(folder.refusal(&format!("{ANNOTATE} june.html -o june.xml")).contains("--force"));
}

#[test]
fn standard_output_is_valid_wherever_it_is_put() {
    let folder = Folder::new();
    fs::create_dir(folder.0.path().join("out")).unwrap();
    folder.write("é#\"%.dtd", folder.read("events.dtd"));
    let hostile = folder.read("june.html").replace("Flutes", "]]&gt; &lt;!-- \u{1}\u{ffff}&#27;");
    folder.write("june.html", hostile);
    let xml = folder.output("annotate june.html --dtd é#\"%.dtd --model events.model");
    assert!(xml.contains("]]&gt; &lt;!--"), "{xml}");
    folder.write("out/june.xml", xml);
    folder.assert_valid("out/june.xml");
}

#[test]
fn plain_text_has_a_leaf_for_each_line() {
    let folder = Folder::new();
    folder.write(
        "list.dtd",
        "<!ELEMENT list (name, age)*><!ELEMENT name (#PCDATA)><!ELEMENT age (#PCDATA)>",
    );
    folder.write("a.txt", "Cats\n\nMog\nAge: 3\n\nTigger\nAge: 11\n");
    folder.write(
        "a.xml",
        "<list><name>Mog</name><age>3</age><name>Tigger</name><age>11</age></list>",
    );
    folder.write("b.txt", b"Cats\r\n\r\nZo\xeb\r\nAge: 7\r\n");
    folder.output("train annotate --dtd list.dtd a.txt -o list.model");
    let xml = folder.output("annotate b.txt --dtd list.dtd --model list.model --encoding latin1");
    assert!(xml.ends_with("<list>\n  <name>Zoë</name>\n  <age>7</age>\n</list>\n"), "{xml}");
}

#[test]
fn eval_prints_each_method_with_joint_decoding_last() {
    let folder = Folder::new();
    let fitted = folder.output(&format!("eval annotate {PAGES} --model events.model"));
    assert!(
        fitted.contains(" leaves=100.00 ") && fitted.ends_with(" subtrees=100.00\n"),
        "{fitted}"
    );
    let crossed = folder.output(&format!("eval annotate {PAGES} --without-layout"));
    let methods: Vec<&str> =
        crossed.lines().filter_map(|line| line.split([' ', '=']).nth(1)).collect();
    assert_eq!(methods, ["classifier", "memm", "sequential", "memm-joint", "joint"]);
    assert!(crossed.contains("method=joint pages=3 trees=3 "), "{crossed}");
}

#[test]
fn bad_input_is_refused_with_its_file_and_cause() {
    let folder = Folder::new();
    folder.write("bad.dtd", folder.read("events.dtd").replace("(date, event+)", "(date event+)"));
    folder.write("long.html", "<p>x".repeat(5001));
    folder.write("blank.html", "<script>fill()</script>");
    folder.write("other.html", "<nav><a href='/'>Home</a></nav>");
    for (arguments, message) in [
        ("annotate june.html --dtd bad.dtd --model events.model", "bad.dtd: line 5: expected ','"),
        ("annotate june.html --dtd events.dtd --model june.html", "not a cardfill model"),
        (&format!("{ANNOTATE} long.html"), "limit of 5000"),
        (&format!("{ANNOTATE} blank.html"), "has no text"),
        (&format!("{ANNOTATE} other.html"), "no valid tree exists"),
        (&format!("{ANNOTATE} absent.html"), "absent.html"),
        ("train annotate --dtd events.dtd june.html -o m", "no june.xml beside it"),
        ("train annotate --dtd events.dtd may.xml -o m", "is not a page"),
    ] {
        let refusal = folder.refusal(arguments);
        assert!(refusal.contains(message), "{arguments}: {refusal}");
    }
    assert_eq!(folder.run("--dtd events.dtd june.html").status.code(), Some(2));
}
