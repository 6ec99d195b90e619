package heif

import (
	"cmp"
	"errors"
	"io"
	"slices"

	"github.com/gpuresize/gpuresize/internal/file/picture"
)

// maxEntries bounds a file's items, properties, extents, associations and references together. A phone's photo has some
// hundreds, and one of 200 megapixels some thousands.
const maxEntries = 1 << 17

// A container is the index of a file.
type container struct {
	file    *io.SectionReader
	items   map[uint64]*item
	order   []*item
	primary *item
	// meta is the content of the meta box, which starts at metaAt. The properties are slices of it.
	meta   []byte
	metaAt int64
	// inline is the content of the idat box, in which small items may lie.
	inline []byte
	// These say that the file has a sequence of images, the video of a motion photo, or a C2PA manifest.
	hasSequence, hasVideo, hasCredentials bool

	entries int
}

// An item is a coded picture, one that is derived from others, or a block of metadata.
type item struct {
	// kind is the item's type, and mime the content type of one whose kind is "mime".
	kind, mime string
	hidden     bool
	properties []property
	// references has the items that this one refers to, by the type of the reference.
	references map[string][]*item
	// method is 0 where the extents are of the file, and 1 where they are of the idat box.
	method  int
	extents []extent
}

type property struct {
	kind         string
	header, data []byte
}

// An extent with a length of 0 runs to the end.
type extent struct{ offset, length uint64 }

// property returns the content of the item's first property of a type, or nil.
func (it *item) property(kind string) []byte {
	if i := slices.IndexFunc(it.properties, func(p property) bool { return p.kind == kind }); i >= 0 {
		return it.properties[i].data
	}
	return nil
}

func (it *item) refersTo(kind string, other *item) bool {
	return slices.Contains(it.references[kind], other)
}

// readContainer walks the top-level boxes, and parses the meta box.
func readContainer(file *io.SectionReader) (*container, error) {
	const (
		maxBoxes = 1 << 10
		c2pa     = "\xd8\xfe\xc3\xd6\x1b\x0e\x48\x3c\x92\x97\x58\x28\x87\x7e\xc4\x81"
	)
	c, buffer := &container{file: file, items: map[uint64]*item{}}, make([]byte, 32)
	var meta *io.SectionReader
	for at, count := int64(0), 0; at < file.Size() && count < maxBoxes; count++ {
		n, err := file.ReadAt(buffer, at)
		if err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
		header := cursor{data: buffer[:n]}
		kind, size := header.boxHeader(uint64(file.Size() - at))
		// Whether a picture is cut off shows from its extents.
		if at += int64(n - len(header.data)); header.short || size > uint64(file.Size()-at) {
			break
		}
		switch kind {
		case "meta":
			meta = cmp.Or(meta, io.NewSectionReader(file, at, int64(size)))
		case "moov":
			c.hasSequence = true
		case "mpvd":
			c.hasVideo = true
		case "uuid":
			c.hasCredentials = c.hasCredentials || string(header.bytes(uint64(len(c2pa)))) == c2pa
		}
		at += int64(size)
	}
	switch {
	case meta == nil && c.hasSequence:
		return c, nil
	case meta == nil:
		return nil, io.ErrUnexpectedEOF
	case meta.Size() > picture.MaxMetadata:
		return nil, picture.Limitf("its header is over the limit of %d MiB; save it again", picture.MaxMetadata>>20)
	}
	_, c.metaAt, _ = meta.Outer()
	c.meta = make([]byte, meta.Size())
	if _, err := io.ReadFull(meta, c.meta); err != nil {
		return nil, err
	}
	return c, c.parseMeta(&cursor{data: c.meta})
}

func (c *container) parseMeta(meta *cursor) error {
	meta.fullBox()
	for kind, box := range meta.boxes() {
		switch kind {
		case "pitm":
			version, _ := box.fullBox()
			c.primary = c.item(box.id(version > 0))
		case "iinf":
			c.parseInfo(box)
		case "iloc":
			c.parseLocations(box)
		case "iref":
			c.parseReferences(box)
		case "iprp":
			c.parseProperties(box)
		case "idat":
			c.inline = box.data
		}
	}
	switch {
	case c.entries > maxEntries:
		return picture.Limitf("its header is over the limit of %d entries; save it with larger tiles", maxEntries)
	case meta.short:
		return errors.New("its header is malformed")
	}
	return nil
}

// more counts an entry, and reports whether a box may have it.
func (c *container) more(box *cursor) bool {
	// An extent may have fields of no bytes, but no real file has more entries than bytes.
	c.entries++
	box.short = box.short || c.entries > len(c.meta)
	return c.entries <= maxEntries && !box.short
}

// item returns the item with a number. The boxes come in any order, so the first mention creates it.
func (c *container) item(id uint64) *item {
	if c.items[id] == nil {
		c.items[id] = &item{}
		c.order = append(c.order, c.items[id])
	}
	return c.items[id]
}

func (c *container) parseInfo(list *cursor) {
	version, _ := list.fullBox()
	list.id(version > 0)
	for kind, box := range list.boxes() {
		// Versions 0 and 1 have no type, and so are no pictures.
		if version, flags := box.fullBox(); kind == "infe" && version >= 2 && c.more(box) {
			it := c.item(box.id(version > 2))
			box.uint(2) // protection
			it.kind, it.hidden = box.fourCC(), flags&1 != 0
			box.text() // name
			it.mime = box.text()
		}
	}
}

func (c *container) parseLocations(box *cursor) {
	version, _ := box.fullBox()
	sizes := box.int(2)
	offsetSize, lengthSize, baseSize, indexSize := sizes>>12, sizes>>8&15, sizes>>4&15, sizes&15*min(version, 1)
	for n := box.id(version > 1); n > 0 && c.more(box); n-- {
		it := c.item(box.id(version > 1))
		if version > 0 {
			it.method = box.int(2) & 15
		}
		box.uint(2) // data reference
		base := box.uint(baseSize)
		for n := box.int(2); n > 0 && c.more(box); n-- {
			box.uint(indexSize)
			it.extents = append(it.extents, extent{base + box.uint(offsetSize), box.uint(lengthSize)})
		}
	}
}

func (c *container) parseReferences(list *cursor) {
	version, _ := list.fullBox()
	for kind, box := range list.boxes() {
		if !c.more(box) {
			return
		}
		from := c.item(box.id(version > 0))
		if from.references == nil {
			from.references = map[string][]*item{}
		}
		for n := box.int(2); n > 0 && c.more(box); n-- {
			from.references[kind] = append(from.references[kind], c.item(box.id(version > 0)))
		}
	}
}

func (c *container) parseProperties(list *cursor) {
	var all []property
	for kind, box := range list.boxes() {
		switch kind {
		case "ipco":
			for kind, content := range box.boxes() {
				if c.more(content) {
					all = append(all, property{kind, content.header, content.data})
				}
			}
		case "ipma":
			c.associate(box, all)
		}
	}
}

// associate gives each item its properties, in their order.
func (c *container) associate(box *cursor, all []property) {
	version, flags := box.fullBox()
	size := 1 + flags&1
	for n := box.uint(4); n > 0 && c.more(box); n-- {
		it := c.item(box.id(version > 0))
		for n := box.int(1); n > 0 && c.more(box); n-- {
			// The highest bit marks an essential property, and the numbers start at 1.
			if i := box.int(size)&(1<<(8*size-1)-1) - 1; i >= 0 && i < len(all) {
				it.properties = append(it.properties, all[i])
			}
		}
	}
}

// errTooLong means that an item has more bytes than its reader allows.
var errTooLong = errors.New("an item is too long")

// read returns an item's data, if that has at most limit bytes.
func (c *container) read(it *item, limit int64) ([]byte, error) {
	size := uint64(c.file.Size())
	if it.method == 1 {
		size = uint64(len(c.inline))
	} else if it.method != 0 {
		return nil, errors.New("an item lies inside another")
	}
	var data []byte
	for _, e := range it.extents {
		length := cmp.Or(e.length, size-e.offset)
		switch {
		case e.offset > size || length > size-e.offset:
			return nil, io.ErrUnexpectedEOF
		case int64(len(data))+int64(length) > limit:
			return nil, errTooLong
		case it.method == 1:
			data = append(data, c.inline[e.offset:][:length]...)
		default:
			start := len(data)
			data = append(data, make([]byte, length)...)
			if n, err := c.file.ReadAt(data[start:], int64(e.offset)); n < int(length) {
				return nil, err
			}
		}
	}
	return data, nil
}
