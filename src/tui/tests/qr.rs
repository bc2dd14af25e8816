//! Reads the QR code off the screen's cells, with a decoder that shares no code with the encoder.

use super::*;

fn scan(cells: &Buffer) -> String {
    /// Pixels to a module.
    const SCALE: usize = 4;
    let (width, height) = (usize::from(cells.area.width), 2 * usize::from(cells.area.height));
    let mut image =
        rqrr::PreparedImage::prepare_from_bitmap(width * SCALE, height * SCALE, |x, y| {
            let (x, y) = (x / SCALE, y / SCALE);
            let light_halves = ["█", ["▀", "▄"][y % 2]];
            !light_halves.contains(&cells[(x as u16, y as u16 / 2)].symbol())
        });
    image.detect_grids().first().expect("the screen has a code").decode().unwrap().1
}

#[test]
fn a_large_window_has_the_whole_vcard() {
    let mut form = Harness::with([pinned(&PRIYA.replace("Raman", "Râman"))]);
    form.area = Rect::new(0, 0, 200, 50);
    let card = scan(&form.press("Q").cells());
    assert!(card.starts_with("BEGIN:VCARD\r\n") && card.ends_with("END:VCARD\r\n"), "{card}");
    assert!(
        ["FN:Priya Râman", "97301", "Senior Product Manager"].iter().all(|it| card.contains(it)),
        "{card}"
    );
    assert_eq!(form.press("\x1b").app.context(), Context::Text);
}

#[test]
fn a_small_window_has_what_fits_and_names_the_rest() {
    let mut form = Harness::with([pinned(&PRIYA.replace("Freight Ltd", "A;B"))]);
    assert_eq!(
        scan(&form.press("sQ").cells()),
        "MECARD:N:Raman,Priya;TEL:(503) 555-0142;EMAIL:priya.raman@harbourline.example;\
         TEL:(503) 555-0100;ORG:Harbourline A\\;B;;"
    );
    assert!(form.screen().contains("job title"), "{}", form.screen());
}
