package y4m

import "strings"

// Codec identifies Y4M in the table of formats. Y4M is video, so Codec has only Match and is not a picture.Codec:
// frames go through [Reader] and [Writer].
type Codec struct{}

// Match reports whether head starts a Y4M stream.
func (Codec) Match(head string) bool { return strings.HasPrefix(head, Signature) }
