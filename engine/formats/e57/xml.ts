/** The file's header, and the XML that it points at. */
import { SaxesParser } from 'saxes';
import { viewOf } from '../../io/byte-source.ts';
import { logicalSize, uint64At } from './pages.ts';
import type { PageReader } from './pages.ts';
import { logicalOffset, PAGE_BYTES } from './spec/pages.ts';

export interface XmlElement {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | undefined>>;
  readonly children: XmlElement[];
  text: string;
}

const HEADER_BYTES = 48;
const MAX_XML_BYTES = 64 << 20;
const MAX_DEPTH = 64;
const MAX_ELEMENTS = 1_000_000;
const PIECE_BYTES = 256 << 10;

export const child = (parent: XmlElement | undefined, name: string): XmlElement | undefined =>
  parent?.children.find((element) => element.name === name);

interface Header {
  readonly xmlStart: number;
  readonly xmlLength: number;
}

async function readHeader(pages: PageReader): Promise<Header> {
  const { source, context } = pages;
  if (source.size < PAGE_BYTES) pages.refuse('the E57 header is cut short');
  // These two fields locate the page checksum, so they are read before it is verified.
  const unchecked = await source.read(0, HEADER_BYTES, { signal: context.signal });
  const version = viewOf(unchecked).getUint32(8, true);
  if (version > 1) pages.refuse(`E57 version ${version} cannot be read`, 'unsupported');
  if (uint64At(unchecked, 40) !== PAGE_BYTES) pages.refuse('the E57 header is damaged');

  const header = await pages.read(0, HEADER_BYTES);
  const [size, xmlStart, xmlLength] = [16, 24, 32].map((at) => uint64At(header, at));
  if (xmlStart === 0 || xmlLength === 0) {
    pages.refuse('the file was never finished: it has no description of its scans');
  }
  if (xmlLength > MAX_XML_BYTES) pages.refuse('its XML is larger than 64 MB', 'unsupported');
  if (logicalOffset(xmlStart) + xmlLength > logicalSize(source)) {
    pages.refuse(
      size > source.size
        ? `the file is cut short: it has ${source.size} of ${size} bytes, and the description of its scans is in the lost part`
        : 'the E57 header is damaged',
    );
  }
  return { xmlStart: logicalOffset(xmlStart), xmlLength };
}

/** The root element. */
export async function readXml(pages: PageReader): Promise<XmlElement> {
  const { xmlStart, xmlLength } = await readHeader(pages);
  const document: XmlElement = { name: '', attributes: {}, children: [], text: '' };
  const open: XmlElement[] = [document];
  let elements = 0;

  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    if (open.length > MAX_DEPTH) pages.refuse(`its XML is nested more than ${MAX_DEPTH} deep`);
    const parent = open.at(-1)!;
    const element = { name, attributes, children: [], text: '' };
    parent.children.push(element);
    if (++elements > MAX_ELEMENTS) pages.refuse('its XML has over a million elements');
    open.push(element);
  });
  parser.on('closetag', () => void open.pop());
  const addText = (text: string): void => {
    const element = open.at(-1);
    if (element?.children.length === 0) element.text += text;
  };
  parser.on('text', addText);
  parser.on('cdata', addText);
  const finished = (): boolean => open.length === 1 && document.children.length > 0;
  // Writers pad the XML, some with zeros.
  parser.on('error', ({ message }) => {
    if (!finished()) pages.refuse(`its XML is damaged (${message.slice(0, 80)})`);
  });

  const decoder = new TextDecoder();
  for (let done = 0; done < xmlLength && !finished(); done += PIECE_BYTES) {
    const piece = await pages.read(xmlStart + done, Math.min(PIECE_BYTES, xmlLength - done));
    parser.write(decoder.decode(piece, { stream: true }));
  }
  parser.close();
  return child(document, 'e57Root') ?? pages.refuse('its XML does not describe an E57 file');
}
