/** A named march test. */
export interface CatalogueEntry {
  readonly name: string;
  readonly notation: string;
  /** A publication that describes the test, where we know of one, or the command that found it. */
  readonly origin?: string;
  /** The publication is damaged or incomplete here, and the notation is our reading of it. */
  readonly reconstructed?: boolean;
}

const YARMOLIK = 'Yarmolik, "Control and Diagnostics of Computing Systems" (2019), table 2.3';
const MARCH_LR = 'van de Goor, Gaydadjiev, Yarmolik, Mikitjuk, "March LR: A Test for Realistic Linked Faults" (1996)';
const MARCH_LA = 'van de Goor, Gaydadjiev, Yarmolik, Mikitjuk, "March LA: A Test for Linked Memory Faults" (1997)';
const MARCH_PS = 'Yarmolik, Klimets, Demidenko, "March PS(23N) Test for DRAM Pattern-Sensitive Faults" (1998)';
const YEO = 'Yeo, Cho, "The Limit of the March Test Method and Algorithms" (1992)';
const KIM = 'Kim, Yoon, Kang, "An Effective Cache Test Algorithm and BIST Architecture" (1999)';
const CONNOR = 'Connor et al., "BIST Tester and Test Method for Testing Multiple Memories" (KR 10-0187871)';

const foundFor = (faults: string) => `bistlab generate --faults ${faults} --steps 2e8`;

/** Shortest first. */
export const CATALOGUE: readonly CatalogueEntry[] = [
  { name: 'March 3N', notation: '{up(ra,w~a); any(r~a)}', origin: YARMOLIK.replace('table 2.3', 'section 11.4') },
  { name: 'MATS', notation: '{any(w0); any(r0,w1); any(r1)}', origin: YARMOLIK },
  { name: 'Scan', notation: '{any(w0); any(r0); any(w1); any(r1)}', origin: YARMOLIK },
  { name: 'MATS+', notation: '{any(w0); up(r0,w1); down(r1,w0)}', origin: YARMOLIK },
  { name: 'MATS++', notation: '{any(w0); up(r0,w1); down(r1,w0,r0)}', origin: YARMOLIK },
  { name: 'March X', notation: '{any(w0); up(r0,w1); down(r1,w0); any(r0)}', origin: YARMOLIK },
  { name: 'March Y', notation: '{any(w0); up(r0,w1,r1); down(r1,w0,r0); any(r0)}', origin: YARMOLIK },
  {
    name: 'March C-',
    notation: '{any(w0); up(r0,w1); up(r1,w0); down(r0,w1); down(r1,w0); any(r0)}',
    origin: YARMOLIK,
  },
  { name: 'March AB1', notation: '{any(w0); any(w1,r1,w1,r1,r1); any(w0,r0,w0,r0,r0)}' },
  {
    name: 'March C',
    notation: '{any(w0); up(r0,w1); up(r1,w0); any(r0); down(r0,w1); down(r1,w0); any(r0)}',
    origin: YARMOLIK,
  },
  {
    name: 'Cache 12N',
    notation: '{any(w0); up(r0,w1,r1); up(r1,w0); down(r0,w1); down(r1,w0,r0); any(r0)}',
    origin: KIM,
    reconstructed: true,
  },
  {
    name: 'March RAW1',
    notation: '{any(w0); any(w0,r0); any(r0); any(w1,r1); any(r1); any(w1,r1); any(r1); any(w0,r0); any(r0)}',
  },
  {
    name: 'PMOVI',
    notation: '{down(w0); up(r0,w1,r1); up(r1,w0,r0); down(r0,w1,r1); down(r1,w0,r0)}',
    origin: YARMOLIK,
  },
  {
    name: 'March U',
    notation: '{any(w0); up(r0,w1,r1,w0); up(r0,w1); down(r1,w0,r0,w1); down(r1,w0)}',
    origin: YARMOLIK,
  },
  {
    name: 'March UD',
    notation: '{any(w0); up(r0,w1,r1,w0); del; up(r0,w1); del; down(r1,w0,r0,w1); down(r1,w0)}',
    origin: YARMOLIK,
  },
  {
    name: 'March LR',
    notation: '{any(w0); down(r0,w1); up(r1,w0,r0,w1); up(r1,w0); up(r0,w1,r1,w0); up(r0)}',
    origin: MARCH_LR,
  },
  { name: 'March SR', notation: '{down(w0); up(r0,w1,r1,w0); up(r0,r0); up(w1); down(r1,w0,r0,w1); down(r1,r1)}' },
  {
    name: 'Marching 1/0',
    notation: '{any(w0); up(r0,w1,r1); down(r1,w0,r0); any(w1); up(r1,w0,r0); down(r0,w1,r1)}',
    origin: YARMOLIK,
  },
  {
    name: 'March A',
    notation: '{any(w0); up(r0,w1,w0,w1); up(r1,w0,w1); down(r1,w0,w1,w0); down(r0,w1,w0)}',
    origin: YARMOLIK,
  },
  {
    name: 'March C-R',
    notation: '{any(w0); up(r0,r0,w1); up(r1,r1,w0); down(r0,r0,w1); down(r1,r1,w0); any(r0,r0)}',
    origin: YARMOLIK,
    reconstructed: true,
  },
  {
    name: 'March U-R',
    notation: '{any(w0); up(r0,w1,r1,r1,w0); up(r0,w1); down(r1,w0,r0,r0,w1); down(r1,w0)}',
    origin: YARMOLIK,
  },
  {
    name: 'NA-1',
    notation: '{any(w0); up(r0,w1); up(r1,w0,w1); down(r1,w0,w1); down(r1,w0); down(r0,w1,w0); any(r0)}',
    origin: YEO,
    reconstructed: true,
  },
  {
    name: 'NA-3',
    notation: '{any(w0); up(r0,w1); up(r1,w0,w1); any(r1); down(r1,w0,w1); down(r1,w0); down(r0,w1,w0)}',
    origin: YEO,
    reconstructed: true,
  },
  {
    name: 'NA-5',
    notation: '{any(w0); up(r0,w1); any(r1); up(r1,w0,w1); down(r1,w0,w1); down(r1,w0); down(r0,w1,w0)}',
    origin: YEO,
    reconstructed: true,
  },
  {
    name: 'March M',
    notation: '{any(w0); up(r0,w1,r1,w0); any(r0); up(r0,w1); any(r1); down(r1,w0,r0,w1); any(r1); down(r1,w0)}',
    origin: YARMOLIK,
  },
  {
    name: 'March B',
    notation: '{any(w0); up(r0,w1,r1,w0,r0,w1); up(r1,w0,w1); down(r1,w0,w1,w0); down(r0,w1,w0)}',
    origin: YARMOLIK,
  },
  {
    name: 'Algorithm B',
    notation: '{any(w0); up(r0,w1,w0,w1); up(r1,w0,r0,w1); down(r1,w0,w1,w0); down(r0,w1,r1,w0)}',
    origin: YARMOLIK,
  },
  {
    name: 'PMOVI-R',
    notation: '{any(w0); up(r0,w1,r1,r1); up(r1,w0,r0,r0); down(r0,w1,r1,r1); down(r1,w0,r0,r0)}',
    origin: YARMOLIK,
  },
  {
    name: 'Cheng',
    notation: '{any(w0); up(w1,r1,w0); up(r0,w1); up(r1,w0,r0,w1); up(r1,w0); down(r0,w1); down(r1,w0); any(r0)}',
    origin: YARMOLIK,
  },
  {
    name: 'March MSS',
    notation: '{any(w0); up(r0,r0,w1,w1); up(r1,r1,w0,w0); down(r0,r0,w1,w1); down(r1,r1,w0,w0); any(r0)}',
  },
  {
    name: 'March PNPSFk',
    notation: '{any(w0); up(r0,w1,r1,w0); down(r0,w1); up(r1,w0,r0,w1); up(r1,w0); up(r0,w1); down(r1,w0,r0)}',
    origin: YARMOLIK,
  },
  {
    name: 'Ripple 18N',
    notation: '{any(w0); up(r0,w1,r1,w1); up(r1,w0,r0,w0); down(r0,w1,r1,w1); down(r1,w0,r0,w0); any(r0)}',
    origin: CONNOR,
    reconstructed: true,
  },
  {
    name: 'March LA',
    notation: '{any(w0); up(r0,w1,w0,w1,r1); up(r1,w0,w1,w0,r0); down(r0,w1,w0,w1,r1); down(r1,w0,w1,w0,r0); down(r0)}',
    origin: MARCH_LA,
  },
  {
    name: 'March SS',
    notation: '{any(w0); up(r0,r0,w0,r0,w1); up(r1,r1,w1,r1,w0); down(r0,r0,w0,r0,w1); down(r1,r1,w1,r1,w0); any(r0)}',
  },
  {
    name: 'March AB',
    notation: '{any(w1); down(r1,w0,r0,w0,r0); down(r0,w1,r1,w1,r1); up(r1,w0,r0,w0,r0); up(r0,w1,r1,w1,r1); any(r1)}',
  },
  {
    name: 'March MSL',
    notation:
      '{any(w0); up(r0,w1,w1,r1,r1,w0); up(r0,w0); up(r0); up(r0,w1); up(r1,w0,w0,r0,r0,w1); up(r1,w1); up(r1); down(r1,w0)}',
  },
  {
    name: 'March G',
    notation:
      '{any(w0); up(r0,w1,r1,w0,r0,w1); up(r1,w0,w1); down(r1,w0,w1,w0); down(r0,w1,w0); del; any(r0,w1,r1); del; any(r1,w0,r0)}',
    origin: YARMOLIK,
  },
  {
    name: 'March PS',
    notation: '{any(w0); up(r0,w1,r1,w0,r0,w1); up(r1,w0,r0,w1,r1); up(r1,w0,r0,w1,r1,w0); up(r0,w1,r1,w0,r0)}',
    origin: MARCH_PS,
  },
  {
    name: 'March RAW',
    notation:
      '{any(w0); up(r0,w0,r0,r0,w1,r1); up(r1,w1,r1,r1,w0,r0); down(r0,w0,r0,r0,w1,r1); down(r1,w1,r1,r1,w0,r0); any(r0)}',
  },
  {
    name: 'Nair A',
    notation:
      '{any(w0); up(r0,w1); down(r1); up(r1,w0); down(r0); down(r0,w1); up(r1); down(r1,w0); up(r0); up(r0,w1,w0); down(r0); down(r0,w1,w0); up(r0); any(w1); up(r1,w0,w1); down(r1); down(r1,w0,w1); up(r1)}',
    origin: YEO,
  },
  {
    name: 'March SL',
    notation:
      '{any(w0); up(r0,r0,w1,w1,r1,r1,w0,w0,r0,w1); up(r1,r1,w0,w0,r0,r0,w1,w1,r1,w0); down(r0,r0,w1,w1,r1,r1,w0,w0,r0,w1); down(r1,r1,w0,w0,r0,r0,w1,w1,r1,w0)}',
  },
  {
    name: 'March LD57',
    notation:
      '{any(w0); down(r0,w0); down(r0,w1,w1,w0,w1,r1,w1,r1,w0,w0,w1,w0,r0,w0,w0,r0,r0); down(r0,w1,w1,w1,r1,r1); down(r1,w1); down(r1,w1,w0,w1,r1,w0,w0,w1,w0,r0,w0,r0,w0,w0,r0,r0,r0,w1); down(r1,w0,w1,w1,w1,r1,r1,r1,w0); up(r0,w1)}',
    origin: foundFor('linked-dynamic'),
  },
  {
    name: 'March WY1',
    notation:
      '{any(w0); up(r0,w0,w1,w0,w1,r1,w1,w0,w1,w0,r0,w1,w1,w1,w1); up(r1,w1,w0,w1,w0,r0,w0,w1,w0,w1,r1,w0,w0,w0,w0); down(r0,w1,r1,w1,r1,r1,r1,w0,r0,w0,r0,r0,r0,w1,w1,w1,w1); down(r1,w0,r0,w0,r0,r0,r0,w1,r1,w1,r1,r1,r1,w0,w0,w0,w0); any(r0)}',
  },
  {
    name: 'March SDL69',
    notation:
      '{any(w1); down(r1,w1,w1,r1,w1,w0,w1,w0,r0,w0,r0,r0,r0,w1,r1,w1,r1,r1); down(r1,w0,w0,w0,w0,r0,w1,w1); down(r1,w0,w0,w1,w0,w1,r1,w0); down(r0,w1,w1,w1,w1,r1,w1,w0,w1,w0,r0,w0,r0,r0); down(r0,w1,r1,w1,r1,r1,r1,w0,w0,w0,w0); down(r0,w0,w0,w1,w0,w1); up(r1,w0,r0)}',
    origin: foundFor('static,dynamic,linked-dynamic'),
  },
  {
    name: 'March MD2',
    notation:
      '{any(w0); up(r0,w1,w1,r1,w1,w1,r1,w0,w0,r0,w0,w0,r0,w0,w1,w0,w1); up(r1,w0,w0,r0,w0,w0,r0,w1,w1,r1,w1,w1,r1,w1,w0,w1,w0); down(r0,w1,r1,w1,r1,r1,r1,w0,r0,w0,r0,r0,r0,w0,w1,w0,w1); down(r1,w0,r0,w0,r0,r0,r0,w1,r1,w1,r1,r1,r1,w1,w0,w1,w0); any(r0)}',
  },
  {
    name: 'March LSD',
    notation:
      '{any(w0); up(r0,w1,r1,w1,w1,r1,w1,w0,r0,w1,w1,r1,w0,w1,r1,w1,r1,r1); up(r1,w1,w1,r1,w1,w0,r0,w1,w1,r1,w0,w1,r1,w1,r1,r1,r1,w0); up(r0); down(r0,w0,w0,r0,w0,w1,r1,w0,w0,r0,w1,w0,r0,w0,r0,r0,r0,w1); down(r1,w0,r0,w0,w0,r0,w0,w1,r1,w0,w0,r0,w1,w0,r0,w0,r0,r0); down(r0)}',
  },
  {
    name: 'March D226',
    notation:
      '{any(w1); down(r1,w0,w0,r0,r0,w1,w1,w1,w1,w1,w1,r1,r1,w1,w1,w0,w1,w1,w0,r0,r0,w1,r1,w0,w0,w0,w0,w0,w0,r0,r0,w0,w1,r1,w1,w1,r1,w1,r1,w0,w1,r1,w0,r0,w1,w0,w1,w1,w0,w1,r1,r1,w0,r0,r0,w0,w1,w1,w0,w1,w1,r1,w1,w0,r0,w0,w0,r0,w0,r0,w1,w0,r0,w1,r1,r1,w1,w0,w0,w1,w0,w0,r0,w0,w0,w1,w0,w0,w1,r1,r1,w1,r1,r1,r1,r1,w0,w1,w0,w0,w1,w0,r0,r0,w0,r0,r0,r0); down(r0,w1,w1,r1,w1,w1,w0,w1,w1,w0,r0,w0,w0,r0,w0,r0,w1,w1,w1,w1,w1,w1,r1,r1,w1,w0,r0,r0,w0,w1,w1,w0,w1,w1,r1,r1,w1,w0,w0,w1,w0,w0,r0,r0,w1,r1,r1,w0,r0,r0,w0,w0,w1,w0,w0,w1); up(r1,w0,w0,r0,w1,w0,r0,w1,r1,w1,w1,r1,w1,r1,w0,w1,r1,w0,r0,w0,w1,r1,r1,w0,w0,w0,w0,w0,w0,r0,r0,w1,w0,w1,w1,w0,w1,r1,r1,w1,r1,r1,r1,r1,w0,w1,w0,w0,w1,w0,r0,r0,w0,r0,r0,r0); up(r0,w1,w1,r1,r1)}',
    origin: foundFor('dynamic3'),
  },
];
