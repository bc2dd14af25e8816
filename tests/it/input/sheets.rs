//! A known heading binds, and any other column passes through.

use serde_json::json;

use super::{Outcome, parse};

fn sheet(csv: &str) -> Outcome {
    parse(&["--from", "csv"], csv)
}

#[test]
fn other_programs_headings_are_known() {
    let expected = "title=Dr. | first_name=Ann | last_name=Lee | job_title=Buyer | company=Alder | \
        work_phone=555-0100 | home_phone=555-0101 | mobile=555-0102 | email=ann@example.org | city=Salem";
    for headings in [
        "Anrede;Vorname;Nachname;Position;Firma;Telefon geschäftlich;Telefon (privat);Mobiltelefon;E-Mail-Adresse;Ort geschäftlich;Ort",
        "Titre;Prénom;Nom;Titre;Société ;Téléphone (bureau);Téléphone (domicile);Tél. mobile;Adresse de messagerie;Ville (bureau);Priorité",
        "Tratamiento;Nombre;Apellidos;Puesto;Organización;Teléfono del trabajo;Particular;Teléfono móvil;Dirección de correo electrónico;Ciudad de trabajo;Prioridad",
        "Titolo;Nome;Cognome;Posizione;Società;Ufficio;Abitazione;Cellulare;Indirizzo posta elettronica;Città (uff.);Priorità",
        "Titel;Voornaam;Achternaam;Functie;Bedrijf;Telefoon op werk;Telefoon thuis;Mobiele telefoon;E-mailadres;Werkadres, plaats;Prioriteit",
        "肩書き;名;姓;役職;会社名;会社電話;自宅電話;携帯電話;電子メール アドレス;市町村 (会社);優先度",
        "Salutation;first_name;LASTNAME;Title;Account Name;Phone;HomePhone;Cell #;Primary Email;Mailing City;Lead Source",
    ] {
        let row = "Dr.;Ann;Lee;Buyer;Alder;555-0100;555-0101;555-0102;ann@example.org;Salem;Normal";
        assert_eq!(sheet(&format!("{headings}\n{row}\n")).records(), [expected], "{headings}");
    }
}

#[test]
fn googles_old_layout_and_linkedins_preamble_are_read_without_being_named() {
    let google = "Name,Given Name,Family Name,Group Membership,Phone 1 - Type,Phone 1 - Value,Phone 2 - Type,Phone 2 - Value,\
        Organization 1 - Name,Relation 1 - Type,Relation 1 - Value\n\
        Ann Lee,Ann,Lee,* myContacts ::: Choir,Mobile,555-0100 ::: 555-0101,Assistant,555-0199,Alder,Spouse,Bo\n";
    let outcome = parse(&[], google);
    assert_eq!(
        outcome.records(),
        ["first_name=Ann | last_name=Lee | company=Alder | mobile=555-0100 | mobile=555-0101"]
    );
    assert_eq!(outcome.contacts[0]["tags"], json!(["Choir"]));
    assert_eq!(
        outcome.contacts[0]["columns"],
        json!({"Assistant phone": "555-0199", "Spouse": "Bo"})
    );
    let linkedin = "Notes:\n\"Some addresses are missing, as members choose.\"\n\n\
        First Name,Last Name,URL,Email Address,Company,Position,Connected On\nAnn,Lee,https://example.org/in/ann,,Alder,Buyer,04 Mar 2024\n";
    assert_eq!(
        parse(&[], linkedin).records(),
        [
            "first_name=Ann | last_name=Lee | job_title=Buyer | company=Alder | web=https://example.org/in/ann"
        ]
    );
}

#[test]
fn a_full_name_and_a_one_line_address_are_split_within_their_labels() {
    let outcome = sheet(
        "Full name,Address\n\"Smith, Mary\",\"18 Mill Lane, Salem, OR 97301\"\nSales Office,\n",
    );
    let records = outcome.records();
    assert_eq!(
        records[0],
        "first_name=Mary | last_name=Smith | street=18 Mill Lane | city=Salem | state=OR | postal_code=97301"
    );
    assert!(
        records[1].contains("_name=Sales") && !records[1].contains("department"),
        "{records:?}"
    );
}

#[test]
fn empty_total_and_repeated_header_rows_are_no_contacts() {
    let outcome =
        sheet("Name,Phone,Paid\nMary Smith,555-0100,4\n,,\nName,Phone,Paid\n,,9\nTotal,,13\n");
    assert_eq!(outcome.records(), ["first_name=Mary | last_name=Smith | work_phone=555-0100"]);
    assert!(
        outcome.messages.contains("row 5 has no name")
            && outcome.messages.contains("row 6 is no contact")
    );
}

#[test]
fn a_spreadsheets_damage_is_undone_or_reported_with_its_row() {
    let outcome = sheet(
        "Last name,Mobile,Notes\nLee,4155550177.0,\"two\nlines\"\nChan,4.47701E+11,\nRoy,n/a,,Jr.\n",
    );
    assert_eq!(
        outcome.records(),
        ["last_name=Lee | mobile=4155550177", "last_name=Chan", "last_name=Roy"]
    );
    assert!(
        outcome.messages.contains("row 3 has 4.47701E+11")
            && outcome.messages.contains("row 4 has more cells")
    );
    for rest in ["Chan,Birch\n", "Chan,\"Birch, Inc.\"\n"] {
        let outcome = sheet(&format!("Last name,Company\nRoy,Elm\nLee,\"Alder\n{rest}"));
        assert!(
            outcome.status == 1 && outcome.messages.contains("opens in row 3"),
            "{}",
            outcome.messages
        );
    }
}

#[test]
fn no_phone_or_address_of_a_sheet_vanishes() {
    let outcome = sheet(
        "Kept by desk@example.org,,\nLast name,Mobile,Boss's line\nLee,555-0100,503-555-0198\n,,503-555-0199\n",
    );
    assert_eq!(outcome.contacts[0]["columns"], json!({"Boss's line": "503-555-0198"}));
    for told in [
        "desk@example.org is in no contact",
        "503-555-0199 is in no contact",
        "under \"Boss's line\"",
    ] {
        assert!(outcome.messages.contains(told), "{}", outcome.messages);
    }
}

#[test]
fn known_columns_complete_a_column_of_whole_texts() {
    let outcome =
        sheet("Mobile,Signature,Tags\n503-555-0177,\"Mary Smith\nmary@example.org\",\"a, b\"\n");
    assert_eq!(
        outcome.records(),
        ["first_name=Mary | last_name=Smith | mobile=503-555-0177 | email=mary@example.org"]
    );
    assert_eq!(outcome.contacts[0]["tags"], json!(["a", "b"]));
}

#[test]
fn headings_may_run_down_the_side() {
    let outcome = sheet("Last name,Lee,Chan\nCompany,Alder,\nMobile,555-0100,555-0101\n");
    assert_eq!(
        outcome.records(),
        ["last_name=Lee | company=Alder | mobile=555-0100", "last_name=Chan | mobile=555-0101"]
    );
}

#[test]
fn a_code_fence_and_terminal_colours_are_no_values() {
    let outcome = sheet("```csv\nLast name,Company\nLee,\x1b[32mAlder\x1b[0m\n```\n");
    assert_eq!(outcome.records(), ["last_name=Lee | company=Alder"]);
}

#[test]
fn a_cell_that_contradicts_its_heading_is_kept_beside_the_record() {
    let outcome = sheet("Customer,First name,Last name,Email\nAlder Ltd,Ann,Lee,503-555-0100\n");
    assert_eq!(outcome.records(), ["first_name=Ann | last_name=Lee"]);
    assert_eq!(
        outcome.contacts[0]["columns"],
        json!({"Customer": "Alder Ltd", "Email": "503-555-0100"})
    );
    assert!(outcome.messages.contains("row 2 has 503-555-0100"));
}

#[test]
fn html_that_an_export_left_in_a_cell_is_not_part_of_the_value() {
    let sheet =
        "Name,Company,Email\n<b>Mary Smith</b>&nbsp;,Alder &amp; Birch,<mary@example.org>\n";
    let record = &super::parse(&["--from", "csv"], sheet).contacts[0]["record"];
    let values = ["first_name", "last_name", "company", "email"].map(|label| &record[label][0]);
    assert_eq!(values, ["Mary", "Smith", "Alder & Birch", "mary@example.org"]);
}
