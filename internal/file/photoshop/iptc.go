package photoshop

import "encoding/binary"

// FilterIPTC returns an IPTC-IIM record without its previews, and without the datasets whose value unwanted reports.
// It returns nil if only the version and the character set remain. With an error, it returns what precedes the damage.
func FilterIPTC(record []byte, unwanted func(value []byte) bool) (kept []byte, err error) {
	// A dataset's ID is its record number, then its own.
	const (
		envelopeVersion, characterSet, applicationVersion = 1 << 8, 1<<8 | 90, 2 << 8
		rasterizedCaption, firstPreview, lastPreview      = 2<<8 | 125, 2<<8 | 200, 2<<8 | 202
		// Record 3 describes how pixels are stored, and records 7 to 9 hold them.
		firstAboutPixels = 3 << 8
	)
	informative := false
	for !isPadding(record) {
		var start, end int
		if start, end, err = datasetValue(record); err != nil {
			break
		}
		switch id := binary.BigEndian.Uint16(record[1:]); {
		case id == rasterizedCaption, id >= firstPreview && id <= lastPreview, id >= firstAboutPixels, unwanted(record[start:end]):
		default:
			kept = append(kept, record[:end]...)
			informative = informative || id != envelopeVersion && id != characterSet && id != applicationVersion
		}
		record = record[end:]
	}
	if !informative {
		return nil, err
	}
	return kept, err
}

// datasetValue returns where the value of the record's first dataset lies.
func datasetValue(record []byte) (start, end int, err error) {
	const marker, headerSize, extended = 0x1c, 5, 0x8000
	if len(record) < headerSize || record[0] != marker {
		return 0, 0, errDamaged
	}
	start = headerSize
	size := int64(binary.BigEndian.Uint16(record[3:]))
	if size >= extended { // The other bits count the bytes of the real size.
		if start += int(size - extended); start > min(len(record), headerSize+4) {
			return 0, 0, errDamaged
		}
		size = 0
		for _, b := range record[headerSize:start] {
			size = size<<8 | int64(b)
		}
	}
	if size > int64(len(record)-start) {
		return 0, 0, errDamaged
	}
	return start, start + int(size), nil
}
