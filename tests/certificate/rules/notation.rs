//! A notation for the body of a certificate.
//!
//! | Text | Bytes |
//! | --- | --- |
//! | `7`, `#-7`, `-1/2` | a `nat`, an `int`, a `fraction` |
//! | `cut`, `goal` and the other [`WORDS`] | their numbers |
//! | `p`, `q`, `a` to `f` | the names from 0 on |
//! | `[x, y]` | a list |
//! | `@4`, `>4`, `=4` | node 4 of a list of limits, node 4 by its move, block 4 within `( )` |
//! | `{1-p*p*a:2}` | the step that names this sum over 2 |

use std::collections::BTreeMap;

const WORDS: [&str; 7] = [
    "empty bounded cut ends trends face charts merge name lump rewrite",
    "holds violated optimum partition",
    "- - - ill_defined unknown",
    "unbounded infinite constant affine",
    "none relay goal dead",
    "p q a b c d e f",
    "then",
];

#[derive(Default)]
struct List {
    bytes: Vec<u8>,
    commas: u64,
    /// The node after the last one with a limit.
    next: i64,
    /// The last node that a move has led to.
    last: i64,
}

impl List {
    fn natural(&mut self, number: u64) {
        self.bytes.push(number as u8 & 127 | if number > 127 { 128 } else { 0 });
        if number > 127 {
            self.natural(number >> 7);
        }
    }

    fn integer(&mut self, number: i64) {
        self.natural(number.unsigned_abs());
        if number != 0 {
            self.natural(u64::from(number < 0));
        }
    }

    fn step_to(&mut self, node: i64, base: u64) {
        let step = node - std::mem::replace(&mut self.last, node);
        self.natural(base + if step < 0 { -2 * step - 1 } else { 2 * step } as u64);
    }

    fn polynomial(&mut self, text: &str) {
        let (sum, scale) = text.split_once(':').unwrap_or((text, "1"));
        let sum = sum.replace('-', "+-1*");
        let terms = Vec::from_iter(sum.split('+').filter(|term| !term.is_empty()));
        self.natural(word("name"));
        self.integer(scale.parse().unwrap());
        self.natural(terms.len() as u64);
        for term in terms {
            let (mut coefficient, mut powers) = (1, BTreeMap::<u64, u64>::new());
            for factor in term.split('*') {
                match factor.parse::<i64>() {
                    Ok(number) => coefficient *= number,
                    Err(_) => *powers.entry(word(factor)).or_default() += 1,
                }
            }
            self.natural(powers.len() as u64);
            powers.into_iter().flat_map(<[_; 2]>::from).for_each(|it| self.natural(it));
            self.integer(coefficient);
        }
    }

    fn token(&mut self, token: &str) {
        let (mark, rest) = token.split_at(1);
        let number = || rest.parse::<i64>().unwrap();
        match (mark, token.split_once('/')) {
            ("#", _) => self.integer(number()),
            ("@", _) => {
                let next = std::mem::replace(&mut self.next, number() + 1);
                self.natural((number() - next) as u64);
            }
            (">", _) => self.step_to(number(), 0),
            ("=", _) => self.step_to(number(), 4),
            ("{", _) => self.polynomial(rest.trim_end_matches('}')),
            (_, Some(parts)) => {
                <[_; 2]>::from(parts).iter().for_each(|it| self.integer(it.parse().unwrap()));
            }
            _ => self.natural(token.parse().unwrap_or_else(|_| word(token))),
        }
    }
}

fn word(text: &str) -> u64 {
    let place = WORDS.iter().find_map(|line| line.split(' ').position(|word| word == text));
    place.unwrap_or_else(|| panic!("`{text}` is no word")) as u64
}

pub(super) fn assemble(text: &str) -> Vec<u8> {
    let spaced =
        "[](),".chars().fold(text.to_owned(), |text, it| text.replace(it, &format!(" {it} ")));
    let (mut outer, mut list) = (Vec::new(), List::default());
    for token in spaced.split_whitespace() {
        match token {
            "[" => outer.push(std::mem::take(&mut list)),
            "(" => outer.push(std::mem::replace(&mut list, List { last: 1, ..List::default() })),
            "," => list.commas += 1,
            "]" | ")" => {
                let inner = std::mem::replace(&mut list, outer.pop().unwrap());
                if token == "]" {
                    list.natural(inner.commas + u64::from(!inner.bytes.is_empty()));
                }
                list.bytes.extend(inner.bytes);
            }
            _ => list.token(token),
        }
    }
    list.bytes
}
