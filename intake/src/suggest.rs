//! Guesses what a misspelt word was meant to be.

use unicode_normalization::UnicodeNormalization;

/// Longer words are no slips of the hand, and comparing them takes quadratic time.
const MAX_WORD_BYTES: usize = 512;

/// The known word that `wrong` most probably stands for, if any is close.
///
/// Case and full-width forms are ignored. A word is close if about a third of its characters
/// differ at most, or if one of the two begins with the other.
pub fn suggest<'a>(wrong: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    if wrong.len() > MAX_WORD_BYTES {
        return None;
    }
    let fold = |word: &str| word.trim().nfkc().flat_map(char::to_lowercase).collect::<String>();
    let wrong = fold(wrong);
    let length = wrong.chars().count();
    let rate = |word: &'a str| {
        let folded = fold(word);
        let distance = strsim::osa_distance(&wrong, &folded);
        let shorter = length.min(folded.chars().count());
        let begins = shorter >= 3 && (folded.starts_with(&wrong) || wrong.starts_with(&folded));
        (distance <= (length + 1) / 3 || begins).then_some((distance, word))
    };
    known.into_iter().filter_map(rate).min().map(|(_, word)| word)
}

/// A help line for a word that is not among `known`, which are called `plural`.
pub(crate) fn correction(wrong: &str, plural: &str, known: &[&str]) -> String {
    match suggest(wrong, known.iter().copied()) {
        Some(word) => format!("did you mean `{word}`?"),
        None => format!("the {plural} are {}", known.join(", ")),
    }
}

#[cfg(test)]
mod tests {
    use super::suggest;

    #[test]
    fn close_words_are_suggested_and_others_are_not() {
        let known = ["name", "game", "seed", "entries", "entrant", "memory_mib"];
        for (wrong, meant) in [
            ("nmae", Some("name")),
            ("SEED", Some("seed")),
            ("ｓｅｅｄ", Some("seed")),
            ("entrants", Some("entrant")),
            ("memory", Some("memory_mib")),
            ("colour", None),
            ("", None),
        ] {
            assert_eq!(suggest(wrong, known), meant, "{wrong}");
        }
    }
}
