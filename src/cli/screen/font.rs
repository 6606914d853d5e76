//! Letters that can be read from across a room, drawn with the half blocks that even the Linux
//! console's font has.

const HEIGHT: usize = 5;

/// Three pixels to a row; five rows.
fn glyph(letter: char) -> &'static [u8; 15] {
    match letter {
        'A' => b".#.#.#####.##.#",
        'B' => b"##.#.###.#.###.",
        'C' => b".###..#..#...##",
        'F' => b"####..##.#..#..",
        'I' => b"###.#..#..#.###",
        'L' => b"#..#..#..#..###",
        'N' => b"####.##.##.##.#",
        'O' => b"####.##.##.####",
        'P' => b"####.#####..#..",
        'S' => b"####..###..####",
        'T' => b"###.#..#..#..#.",
        'U' => b"#.##.##.##.####",
        'Y' => b"#.##.####.#..#.",
        '-' => b"......###......",
        _ => b"...............",
    }
}

/// `word` as large as fits in `width` by `height` cells; nothing if it does not fit at all.
pub(super) fn banner(word: &str, width: usize, height: usize) -> Vec<String> {
    let glyphs: Vec<&[u8; 15]> = word.chars().map(glyph).collect();
    let columns = (4 * glyphs.len()).saturating_sub(1).max(1);
    let scale = (width / columns).min(2 * height / HEIGHT).min(6);
    let is_lit = |x: usize, y: usize| {
        let (x, y) = (x / scale, y / scale);
        y < HEIGHT && x % 4 < 3 && glyphs[x / 4][3 * y + x % 4] == b'#'
    };
    let cell = |x: usize, row: usize| match (is_lit(x, 2 * row), is_lit(x, 2 * row + 1)) {
        (true, true) => '█',
        (true, false) => '▀',
        (false, true) => '▄',
        (false, false) => ' ',
    };
    (0..(HEIGHT * scale).div_ceil(2))
        .map(|row| (0..columns * scale).map(|x| cell(x, row)).collect())
        .collect()
}
