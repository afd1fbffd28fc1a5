import { useState } from 'preact/hooks';

type Box = HTMLInputElement | HTMLTextAreaElement;

interface TypingProps {
  value: string;
  onInput: (event: Event) => void;
  onChange: (event: Event) => void;
  onBlur: () => void;
}

/**
 * Props for a box that reports once, when the user is done, so that an edit is one step to undo.
 * Until then it shows what is typed, however often the page renders. Text that the box itself finds
 * invalid is not reported: the browser says why, and `value` returns when the user moves on.
 */
export function useTyping(value: string, onDone: (text: string) => void): TypingProps {
  const [typed, setTyped] = useState<string>();
  return {
    value: typed ?? value,
    onInput: (event) => setTyped((event.currentTarget as Box).value),
    onChange(event) {
      const box = event.currentTarget as Box;
      if (!box.reportValidity()) return;
      setTyped(undefined);
      onDone(box.value);
    },
    onBlur: () => setTyped(undefined),
  };
}
