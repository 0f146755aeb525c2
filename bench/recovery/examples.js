// Everyday edits of text, from a few examples and no grammar. The rows after "|" are held back, and must come out right.
const EDITS = {
  cite: "Ada Lovelace>Lovelace, A.;Alan Turing>Turing, A.;Grace Hopper>Hopper, G.|Barbara Liskov>Liskov, B.;Al Wu>Wu, A.",
  "first name": "Emmy Noether>Emmy;Kurt Goedel>Kurt|Sophie Germain>Sophie;Bo Li>Bo",
  "last word": "Ursula K. Le Guin>Guin;Jane Austen>Austen;Edgar Allan Poe>Poe|A B C D E Fox>Fox;Homer>Homer",
  initials: "Ada Lovelace>A.L.;Grace Hopper>G.H.|Niklaus Wirth>N.W.",
  acronym: "Portable Network Graphics>PNG;Domain Name System>DNS;Read Only>RO|Light Emitting Diode Array>LEDA",
  domain: "ann@example.org>example.org;b.c@mail.test>mail.test|someone@a.b.invalid>a.b.invalid",
  "user and site": "ann@example.org>ann (example);bertha@mail.test>bertha (mail)|x@yz.invalid>x (yz)",
  address:
    "Ada,Lovelace>ada.lovelace@example.org;Alan,Turing>alan.turing@example.org|Grace,Hopper>grace.hopper@example.org",
  extension: "report.pdf>pdf;archive.tar.gz>gz;a.html>html|my.notes.v2.txt>txt",
  "base name": "/usr/lib/libc.so>libc;docs/a/b/intro.md>intro;/x/main.rs>main|/a/b/c/d/e/file.json>file",
  folder: "/usr/lib/libc.so>/usr/lib;docs/a/b/intro.md>docs/a/b|/a/b/c/d/e.json>/a/b/c/d",
  "date order": "2024-03-17>17/03/2024;1999-12-05>05/12/1999|2031-07-22>22/07/2031",
  "short dates": "3/17/2024>2024-3-17;12/5/1999>1999-12-5|10/22/2031>2031-10-22;1/1/1970>1970-1-1",
  telephone: "5551234567>(555) 123-4567;2025550143>(202) 555-0143|3125559876>(312) 555-9876",
  digits: "(555) 123-4567>5551234567;202.555.0143>2025550143;+1 312 555>1312555|tel: 44/20-79>442079",
  "in brackets": "Paris (France)>France;Rio de Janeiro (Brazil) 2016>Brazil|Oslo (Norway), north>Norway",
  quantity: "12kg>12;7 lbs>7;1500g>1500|98765 tonnes>98765",
  unit: "12kg>kg;7lbs>lbs;1500g>g|98765tonnes>tonnes",
  "order number": "Order 1234 shipped>1234;Your order no. 77 is late>77|Re: 900001 was lost>900001",
  "third field": "a,bb,ccc,d>ccc;10,2,33,444,5>33|x,y,zebra,w>zebra",
  slug: "hello big world>hello-big-world;a b>a-b|one two three four five>one-two-three-four-five",
  shout: "hello>HELLO!;good day>GOOD DAY!|quiz>QUIZ!",
  capitalise: "paris>Paris;oslo>Oslo|zurich>Zurich",
  "card mask": "4111222233334444>****4444;378282246310005>****0005|30569309025904>****5904",
  "drop prefix": "ID-0042>0042;ID-7>7|ID-123456>123456",
  host: "https://example.org/a/b>example.org;http://www.test.invalid/>www.test.invalid|ftp://x.example/y/z/w>x.example",
  trim: "  a b >a b;xyz   >xyz;   q>q|    long text  >long text",
  "swap at comma": "Lovelace, Ada>Ada Lovelace;von Neumann, John>John von Neumann|Le Guin, Ursula K.>Ursula K. Le Guin",
  "middle initial": "John Fitzgerald Kennedy>John F. Kennedy;Mary Ann Evans>Mary A. Evans|Edgar Allan Poe>Edgar A. Poe",
  "setting's value": "width=80>80;name=a=b>a=b;x=>|colour=dark red>dark red",
  "optional area":
    "555-1234>425-555-1234;206-555-0199>206-555-0199;867-5309>425-867-5309;312-111-2222>312-111-2222|123-4567>425-123-4567;999-888-7777>999-888-7777",
  "hours and minutes": "09:45:12>09h45;23:05:59>23h05|11:11:00>11h11",
};

function rows(text) {
  return text.split(";").map((row) => row.split(">"));
}

function compare(f, held) {
  for (const [input, wanted] of held)
    if (f(input) !== wanted) throw new Error(`f(${input}) = ${f(input)}, not ${wanted}`);
}

export const examples = Object.entries(EDITS).map(([name, text]) => {
  const [given, held] = text.split("|").map(rows);
  const constraints = given.map(([input, output]) => `(constraint (= (f "${input}") "${output}"))`);
  return {
    name,
    text: `(synth-fun f ((s String)) String) ${constraints.join(" ")} (check-synth)`,
    check: `(f) => (${compare})(f, ${JSON.stringify(held)})`,
  };
});
