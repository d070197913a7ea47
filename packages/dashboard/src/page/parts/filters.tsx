// The controls that narrow and split what a page shows.
import type { JsonValue } from '@meterkit/model';
import type { VNode } from 'preact';
import { useLayoutEffect, useRef, useState } from 'preact/hooks';
import { filterLabel, valueLabel } from '../../format.ts';
import type { Filters } from '../../protocol.ts';
import { choosableKeys } from '../labels.ts';
import { useSession } from '../state/session.ts';
import { encodeValue } from '../state/view.ts';
import { Icon } from './icon.tsx';
import { Menu } from './menu.tsx';

const MAX_OPTIONS = 100;
const MAX_GROUP_KEYS = 3;

function chosenOf(where: Filters, key: string): readonly JsonValue[] {
  return Object.hasOwn(where, key) ? (where[key] as JsonValue[]) : [];
}

function isChosen(where: Filters, key: string, value: JsonValue): boolean {
  return chosenOf(where, key).some((each) => encodeValue(each) === encodeValue(value));
}

function toggled(where: Filters, key: string, value: JsonValue): Filters {
  const others = chosenOf(where, key).filter((each) => encodeValue(each) !== encodeValue(value));
  return { ...where, [key]: isChosen(where, key, value) ? others : [...others, value] };
}

function FilterOptions({ attributes }: { attributes: Filters }): VNode {
  const { view, go } = useSession();
  const [search, setSearch] = useState('');
  const input = useRef<HTMLInputElement | null>(null);
  useLayoutEffect(() => input.current?.focus(), []);
  const words = search.toLowerCase().split(/[\s=]+/);
  const keys = choosableKeys(attributes);
  const sections = keys.flatMap((key) => {
    const values = chosenOf(attributes, key).filter((value) =>
      words.every((word) => `${key} ${valueLabel(value)}`.toLowerCase().includes(word)),
    );
    return values.length > 0 ? [{ key, values }] : [];
  });
  const each = Math.max(6, Math.floor(MAX_OPTIONS / sections.length));
  return (
    <>
      <input
        ref={input}
        type="search"
        aria-label="Search attributes"
        placeholder="Attribute or value"
        value={search}
        onInput={(event) => setSearch(event.currentTarget.value)}
      />
      {sections.map(({ key, values }) => (
        <fieldset key={key}>
          <legend class="clip">{key}</legend>
          {values.slice(0, each).map((value) => (
            <button
              type="button"
              key={JSON.stringify(value)}
              class="option box"
              aria-pressed={isChosen(view.where, key, value)}
              onClick={() => go({ where: toggled(view.where, key, value) })}
            >
              <span class="clip">{valueLabel(value)}</span>
            </button>
          ))}
          {values.length > each && <p class="note">{values.length - each} more: type to find them</p>}
        </fieldset>
      ))}
      {sections.length === 0 && <p class="note">{keys.length > 0 ? 'Nothing matches.' : 'There are no attributes.'}</p>}
    </>
  );
}

/** Chooses attribute values to keep. */
export function FilterMenu({ attributes }: { attributes: Filters }): VNode {
  return (
    <Menu label="Filter" icon="filter">
      {() => <FilterOptions attributes={attributes} />}
    </Menu>
  );
}

/** Chooses attributes to group by. */
export function GroupMenu({ attributes }: { attributes: Filters }): VNode {
  const { view, go } = useSession();
  const keys = [...new Set([...choosableKeys(attributes), ...view.by])];
  return (
    <Menu label={view.by.length > 0 ? `By ${view.by.join(', ')}` : 'Group by'} icon="layers">
      {() => (
        <>
          {keys.map((key) => {
            const chosen = view.by.includes(key);
            const by = chosen ? view.by.filter((each) => each !== key) : [...view.by, key].slice(-MAX_GROUP_KEYS);
            return (
              <button
                type="button"
                key={key}
                class="option box"
                aria-pressed={chosen}
                onClick={() => go({ by, hide: [] })}
              >
                <span class="clip">{key}</span>
                <span class="note">{chosenOf(attributes, key).length}</span>
              </button>
            );
          })}
          {keys.length === 0 && <p class="note">There are no attributes.</p>}
        </>
      )}
    </Menu>
  );
}

/** The filters in force; each removes itself when pressed. */
export function FilterChips(): VNode {
  const { view, go } = useSession();
  return (
    <>
      {Object.entries(view.where).map(([key, values]) => {
        const text = filterLabel(key, values);
        return (
          <button
            type="button"
            key={key}
            class="button chip"
            aria-label={`Remove the filter ${text}`}
            onClick={() => go({ where: { ...view.where, [key]: [] } })}
          >
            <span class="clip">{text}</span>
            <Icon name="close" />
          </button>
        );
      })}
    </>
  );
}
