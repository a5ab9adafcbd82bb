// What a scanned or typed code stands for. The server has the last word; this works without it.
const checks = (() => {
  const SYMBOLOGY = /^\][A-Za-z]\d/;
  const bare = (code) => code.trim().replace(SYMBOLOGY, "");

  // The product's number in an EAN, a UPC, a GS1 message or a GS1 link, as 14 digits.
  function gtinOf(code) {
    if (/^(\d{8}|\d{12,14})$/.test(code)) return code.padStart(14, "0");
    return code.match(/(?:^0[12]|\x1d0[12]|\(0[12]\)|\/01\/)(\d{14})/)?.[1];
  }

  const isLabel = (at, code) => [at.check, at.label].includes(bare(code).toUpperCase());
  const isProduct = (at, code) => at.codes.includes(bare(code)) || at.codes.includes(gtinOf(bare(code)));

  function passes(verification, at, code) {
    const needsBarcode = verification === "barcode" && at.codes.length;
    return isProduct(at, code) || (!needsBarcode && (isLabel(at, code) || (verification === "none" && code === at.sku)));
  }

  function explain(positions, at, code) {
    const product = positions.find((other) => isProduct(other, code));
    const place = positions.find((other) => isLabel(other, code));
    if (place === at) return `That is the position's label. Scan ${at.sku} itself.`;
    const found = product ? `That is ${product.sku}, from position ${product.name}.` : place ? `That is position ${place.name}.` : `${code} is not known on this line.`;
    return `${found} You need ${at.sku} at position ${at.name}.`;
  }

  return { bare, passes, explain };
})();
