//! `spanflow inspect`.

use crate::support::Folder;

#[test]
fn it_shows_how_a_table_is_read_and_what_it_holds() {
    let text = "from;to;cost;weight\nNew York;b;1;2,5\nb;c;1;7\nc;b;1;9\nd;d;1;1\ne;f;1;3\ng;e;1;3\ng;h;1;3\n";
    let folder = Folder::with("g.csv", text);
    let expected = "\
format      CSV, separated by `;`, with a header
columns     source `from`, target `to`, weight `weight`
not used    `cost`
first edges \"New York\" b 2.5
            b c 7
            c b 9
            d d 1
            e f 3
vertices    8, of which 1 isolated
edges       5, besides 1 loop and 1 duplicate row
components  3; the largest has 4 vertices
direction   undirected
weights     2.5 to 7
note        of `cost`, `weight`, the weights are taken from `weight`; --weight chooses another
";
    for workers in [1, 3] {
        assert_eq!(
            folder.succeed(&format!("inspect g.csv -w {workers}")),
            (expected.to_owned(), String::new())
        );
    }
}

#[test]
fn it_counts_declared_vertices_and_tells_the_direction() {
    let folder = Folder::with("g.gr", "p sp 9 2\na 1 2 5\na 2 1 6\n");
    let (shown, _) = folder.succeed("inspect g.gr");
    for line in [
        "9, of which 7 isolated",
        "8; the largest has 2",
        "though the file is directed",
        "5 to 5",
    ] {
        assert!(shown.contains(line), "{shown}");
    }
    assert!(
        folder
            .succeed("inspect g.gr --directed")
            .0
            .contains("direction   directed\nweights     5 to 6")
    );
    folder.write("empty.txt", "");
    assert!(
        folder
            .succeed("inspect empty.txt")
            .0
            .contains("components  0;")
    );
}

#[test]
fn it_shows_the_candidates_of_a_file_that_is_unclear() {
    Folder::with("g.txt", "1 2 3 4\n")
        .refuses("inspect g.txt", &["--weight 4 reads `1` to `2` of `4`"]);
}
