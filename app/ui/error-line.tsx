import type { JSX } from 'preact';

/** Says what went wrong, and has screen readers announce it. Without a text it shows nothing. */
export const ErrorLine = ({ text }: { text?: string }): JSX.Element | null =>
  text ? (
    <p class="error" role="alert">
      {text}
    </p>
  ) : null;
