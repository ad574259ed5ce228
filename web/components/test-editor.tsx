import { autocompletion, type CompletionContext } from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { setDiagnostics } from '@codemirror/lint';
import { Annotation } from '@codemirror/state';
import { Decoration, EditorView, keymap, MatchDecorator, ViewPlugin, type ViewUpdate } from '@codemirror/view';
import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { CATALOGUE } from '../../src/memory/index.js';
import type { Problem } from '../engine/protocol.js';
import { TEST_FILE } from '../shared/inputs.js';
import { SHARED, setParameters, useParameter, withTest } from '../shared/state.js';
import { ProblemNote } from './problem.js';

const DIRECTIONS = { up: 'ascending addresses', down: 'descending addresses', any: 'either order' };
const OPERATIONS = { r0: 'read, expecting 0', r1: 'read, expecting 1', w0: 'write 0', w1: 'write 1' };

/** The catalogue's tests whose names start with the whole text so far, the shortest name first. */
function namesFor(typed: string) {
  const start = typed.trimStart().toLowerCase();
  return CATALOGUE.filter(({ name }) => name.toLowerCase().startsWith(start))
    .sort((a, b) => a.name.length - b.name.length)
    .map(({ name, notation }) => ({ label: name, apply: notation }));
}

function completions(context: CompletionContext) {
  const word = context.matchBefore(/\w*/);
  if (!word || (word.from === word.to && !context.explicit)) return null;
  // A letter that is changed inside a word needs no list.
  if (!context.explicit && /\w/.test(context.state.sliceDoc(context.pos, context.pos + 1))) return null;
  const before = context.state.sliceDoc(0, word.from);
  const isAtEnd = context.state.sliceDoc(context.pos).trim() === '';
  const names = isAtEnd ? namesFor(before + word.text) : [];
  // After a first word and before any bracket, the text is a name, as in "March A".
  if (/^\s*\w[^(;{\n]*$/.test(before)) return { from: 0, options: names, filter: false };
  const isInElement = before.lastIndexOf('(') > before.lastIndexOf(')');
  const options = isInElement
    ? Object.entries(OPERATIONS).map(([label, detail]) => ({ label, detail }))
    : [
        ...Object.entries(DIRECTIONS).map(([label, detail]) => ({ label, detail, apply: `${label}(` })),
        { label: 'del', detail: 'a pause' },
        ...names.map((name) => ({ ...name, boost: -1 })),
      ];
  // What is typed out in full needs no list in its way.
  return options.some(({ label }) => label === word.text) ? null : { from: word.from, options };
}

const colouring = new MatchDecorator({
  regexp: /(#.*)|\b(up|down|any|del)\b|\b(w)(?=[~\da])[~\w]+/g,
  decoration: ([, comment, direction]) =>
    Decoration.mark({ class: comment ? 'muted' : direction ? 'direction' : 'write' }),
});

const colours = ViewPlugin.define(
  (view) => ({
    decorations: colouring.createDeco(view),
    update(update: ViewUpdate) {
      this.decorations = colouring.updateDeco(update, this.decorations);
    },
  }),
  { decorations: ({ decorations }) => decorations },
);

/** Marks a change that came from the URL, and so need not go back to it. */
const followsUrl = Annotation.define<boolean>();

interface EditorProps {
  problem: Problem | undefined;
  /** The test's name in the menu. */
  name?: string;
  /** The non-march tests, where the view takes those. */
  patterns?: readonly { readonly name: string; readonly length: string }[];
}

/** Edits the parameter `test`, which all views share. A problem in the test is underlined in place. */
export function TestEditor({ problem, name, patterns }: EditorProps) {
  const [text] = useParameter('test', SHARED.test);
  const host = useRef<HTMLDivElement>(null);
  const editor = useRef<EditorView>(undefined);
  useLayoutEffect(() => {
    const save = EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      if (docChanged && !transactions[0].annotation(followsUrl))
        setParameters(withTest(state.doc.toString()), 'typing');
    });
    const view = new EditorView({
      doc: text,
      parent: host.current as HTMLElement,
      extensions: [
        history(),
        keymap.of([...defaultKeymap, ...historyKeymap]),
        EditorView.lineWrapping,
        colours,
        save,
        autocompletion({ override: [completions], icons: false }),
        EditorView.contentAttributes.of({ 'aria-label': 'March test' }),
      ],
    });
    editor.current = view;
    return () => view.destroy();
  }, []);
  useLayoutEffect(() => {
    const view = editor.current;
    if (!view || view.state.doc.toString() === text) return;
    view.dispatch({ changes: { from: 0, to: view.state.doc.length, insert: text }, annotations: followsUrl.of(true) });
  }, [text]);
  useEffect(() => {
    const view = editor.current as EditorView;
    const { doc } = view.state;
    const place = problem?.place?.file === TEST_FILE ? problem.place : undefined;
    const marks = [];
    if (problem && place && place.line <= doc.lines) {
      const from = Math.min(doc.line(place.line).from + place.column - 1, doc.length);
      marks.push({
        from,
        to: Math.min(from + place.length, doc.length),
        severity: 'error',
        message: problem.reason,
      } as const);
    }
    view.dispatch(setDiagnostics(view.state, marks));
  }, [problem]);
  return (
    <div class="test-editor">
      <div class="title-row">
        <h2>Test</h2>
        <select
          aria-label="Catalogue"
          value={problem ? '' : (name ?? '')}
          onChange={({ currentTarget: { value } }) =>
            value && setParameters(withTest(CATALOGUE.find((entry) => entry.name === value)?.notation ?? value))
          }
        >
          <option value="">Your own, or choose…</option>
          <CatalogueOptions />
          {patterns && (
            <optgroup label="Non-march tests">
              {patterns.map((each) => (
                <option key={each.name} value={each.name}>
                  {each.name} ({each.length})
                </option>
              ))}
            </optgroup>
          )}
        </select>
      </div>
      <div ref={host} />
      <ProblemNote problem={problem} file={TEST_FILE} />
      <FoundOffer test={text} />
    </div>
  );
}

/** A search does not replace a test of the user's own, so its best test is offered beside that. */
function FoundOffer({ test }: { test: string }) {
  const [found] = useParameter('found', '');
  const best = found.split('\n').at(-1);
  if (!best || best === test) return null;
  return (
    <p class="notice">
      This is not the best test of the search.{' '}
      <button type="button" onClick={() => setParameters(withTest(best))}>
        Use the {lengthOf(best)}N test found
      </button>
    </p>
  );
}

function lengthOf(notation: string): number {
  return notation.match(/[(,][rw]/g)?.length ?? 0;
}

export function CatalogueOptions() {
  return useMemo(
    () => (
      <>
        {CATALOGUE.map(({ name, notation }) => (
          <option key={name} value={name}>
            {name} ({lengthOf(notation)}N)
          </option>
        ))}
      </>
    ),
    [],
  );
}
