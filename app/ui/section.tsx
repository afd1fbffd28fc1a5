import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';

const LOADING_MILLISECONDS = 1000;

/** A folding section of the inspector. Its content is rendered only while it is open. */
export function Section(props: {
  title: string;
  open?: boolean;
  /** It was asked for by name, so it is scrolled into view. */
  asked?: boolean;
  children: ComponentChildren;
}): JSX.Element {
  const [open, setOpen] = useState(props.open ?? false);
  const element = useRef<HTMLDetailsElement>(null);
  useEffect(() => {
    if (!props.asked) return;
    // Its content loads on demand, and until then there is too little to scroll.
    const observer = new ResizeObserver(() => element.current?.scrollIntoView());
    observer.observe(element.current!);
    const timer = setTimeout(() => observer.disconnect(), LOADING_MILLISECONDS);
    return () => {
      clearTimeout(timer);
      observer.disconnect();
    };
  }, []);
  return (
    <details
      ref={element}
      class="section"
      open={open}
      onToggle={(event) => setOpen(event.currentTarget.open)}
    >
      <summary>{props.title}</summary>
      {open && <div class="stack">{props.children}</div>}
    </details>
  );
}
