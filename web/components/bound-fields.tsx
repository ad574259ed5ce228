/** A value and its setter, as `useParameter` returns them. */
type Binding = readonly [string, (value: string) => void];

export function TextField({ label, bind, hint }: { label: string; bind: Binding; hint?: string }) {
  return (
    <label class="field">
      {label}
      <input
        type="text"
        spellcheck={false}
        autocapitalize="off"
        placeholder={hint}
        value={bind[0]}
        onInput={(event) => bind[1](event.currentTarget.value)}
      />
    </label>
  );
}

/** `choices` maps each value to its title. */
export function ChoiceField({ label, bind, choices }: { label: string; bind: Binding; choices: Map<string, string> }) {
  return (
    <label class="field">
      {label}
      <select value={bind[0]} onChange={(event) => bind[1](event.currentTarget.value)}>
        {[...choices].map(([value, title]) => (
          <option key={value} value={value}>
            {title}
          </option>
        ))}
      </select>
    </label>
  );
}

/** The value is `yes` or `no`. */
export function TickField({ label, bind }: { label: string; bind: Binding }) {
  return (
    <label class="chip">
      <input
        type="checkbox"
        checked={bind[0] === 'yes'}
        onChange={(event) => bind[1](event.currentTarget.checked ? 'yes' : 'no')}
      />
      {label}
    </label>
  );
}
