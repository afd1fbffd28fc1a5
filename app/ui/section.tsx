import type { ComponentChildren, JSX } from 'preact';
import { useState } from 'preact/hooks';

/** A folding section of the inspector. Its content is rendered only while it is open. */
export function Section(props: {
  title: string;
  open?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const [open, setOpen] = useState(props.open ?? false);
  return (
    <details class="section" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>{props.title}</summary>
      {open && <div class="stack">{props.children}</div>}
    </details>
  );
}
