//! Which legacy code page a text is in. Nothing in such a file says so, and a few names are little evidence.

use std::collections::BTreeSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, KOI8_U, WINDOWS_1250, WINDOWS_1252, WINDOWS_1254, WINDOWS_1257};

/// The accented letters of French, German, Spanish, Portuguese, Italian and the Nordic languages.
const WESTERN: [&str; 6] =
    ["àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúüç", "áàâãçéêíóôõúü", "àèéìòù", "åäöæøé"];
const SIGNS: &str = "–—‘’“”„…•€°×ø²µ½ºª§©®™«»\u{a0}";

/// The bytes of different words that tell one alphabet other than the Latin from another.
const ENOUGH: usize = 8;

/// The likeliest code page, and whether the text shows it well enough to rely on.
pub(super) fn guess(bytes: &[u8]) -> (&'static Encoding, bool) {
    let lines = bytes.split(|&byte| byte == b'\n').filter(|line| !line.starts_with(b"#"));
    let words = lines.flat_map(|line| line.split(|byte| b" \t\r,;\"".contains(byte)));
    let words: BTreeSet<&[u8]> = words.filter(|word| !word.is_ascii()).take(10_000).collect();
    let high = |word: &[u8]| word.iter().filter(|byte| !byte.is_ascii()).count();
    let is_latin = words.iter().all(|word| {
        high(word) == 1
            || word.iter().any(u8::is_ascii_alphabetic)
                && word.windows(4).all(|part| high(part) < 4)
    });
    let sample = words.iter().copied().collect::<Vec<_>>().join(&b' ');
    let western = WINDOWS_1252.decode_without_bom_handling(&sample).0.to_lowercase();
    let fits = |letters: &&str| {
        western.chars().all(|one| one.is_ascii() || letters.contains(one) || SIGNS.contains(one))
    };
    if is_latin && WESTERN.iter().any(fits) {
        return (WINDOWS_1252, true);
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&[&b" "[..], &sample, b" "].concat(), true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    if [WINDOWS_1250, WINDOWS_1252, WINDOWS_1254, WINDOWS_1257].contains(&guess) {
        return (guess, is_latin);
    }
    // The second byte of an East Asian character can be ASCII.
    let plain = if guess.is_single_byte() {
        sample.len() - high(&sample)
    } else {
        guess.decode(&sample).0.chars().filter(char::is_ascii).count()
    };
    // KOI8 is rare in a spreadsheet, and is what the detector takes short Arabic for.
    let is_sure = sample.len() - plain >= ENOUGH && guess != KOI8_U;
    // Chinese and Korean share their bytes, and one word can be either.
    (guess, is_sure && (guess.is_single_byte() || words.len() > 1))
}

#[cfg(test)]
mod tests {
    use encoding_rs::*;

    #[test]
    fn names_show_their_code_page_or_leave_it_in_doubt() {
        let guess = |page: &'static Encoding, names: &str| super::guess(&page.encode(names).0);
        let clear = [
            (WINDOWS_1252, "Pièce,Mèche"),
            (WINDOWS_1252, "Größe,Ø12"),
            (WINDOWS_1252, "Duração"),
            (WINDOWS_1250, "Łożysko,Piła"),
            (WINDOWS_1250, "Víčko,Hřídel"),
            (WINDOWS_1254, "Gövde,Dişli"),
            (WINDOWS_1251, "Крышка,Опора"),
            (WINDOWS_1253, "Καπάκι,Βάση"),
            (GBK, "车床,铣床"),
            (SHIFT_JIS, "ふた,ベース"),
            (EUC_KR, "뚜껑,받침"),
        ];
        for (page, names) in clear {
            assert_eq!(guess(page, names), (page, true), "{names}");
        }
        for (page, names) in [(WINDOWS_1251, "Вал"), (GBK, "讲沽鲤妨"), (WINDOWS_874, "ฝา,ฐาน")]
        {
            assert!(!guess(page, names).1, "{names}");
        }
    }
}
