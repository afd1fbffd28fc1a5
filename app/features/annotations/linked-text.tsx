import type { JSX } from 'preact';

/** A web address, less the punctuation of the sentence around it. Other schemes stay text. */
const ADDRESS = /(\bhttps?:\/\/(?:[^\s<>"()]|\([^\s<>"()]*\))+(?<![.,;:!?']))/i;

/** The text of a link is its address, so that a note cannot disguise where it leads. */
export const LinkedText = ({ text }: { text: string }): JSX.Element => (
  <p>
    {text.split(ADDRESS).map((part, index) =>
      index % 2 === 1 && URL.canParse(part) && !new URL(part).username ? (
        <a href={part} target="_blank" rel="noopener noreferrer">
          {part}
        </a>
      ) : (
        part
      ),
    )}
  </p>
);
