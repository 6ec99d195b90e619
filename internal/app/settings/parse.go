package settings

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A member is a key of the file's object, with its value.
type member struct {
	// key is as it was written, and name is in lower case.
	key, name string
	value     json.RawMessage
	line      int
}

// text returns the value as a flag would get it.
func (m member) text() (string, error) {
	var text string
	switch m.value[0] {
	case '"':
		err := json.Unmarshal(m.value, &text)
		return text, err
	case '[', '{':
		return "", errors.New("a list or an object is not a value here; write what the flag takes, in double quotes")
	case 'n':
		return "", errors.New("null is not a value; leave the key out for its default")
	}
	// JSON has one kind of number, and some programs write 800 as 800.0.
	if v, err := strconv.ParseFloat(string(m.value), 64); err == nil && v == math.Trunc(v) && math.Abs(v) <= math.MaxInt32 {
		return strconv.Itoa(int(v)), nil
	}
	return string(m.value), nil
}

// stringOrCapitals matches a run of capitals, or a whole string, so that capitals inside strings are skipped.
var stringOrCapitals = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|[A-Z]+`)

// parse returns the members in order, with repeats, which json.Unmarshal would hide.
func parse(data []byte) ([]member, error) {
	text, err := decodeText(data)
	if err != nil {
		return nil, err
	}
	written := text
	text = stringOrCapitals.ReplaceAllStringFunc(text, func(match string) string {
		if match[0] == '"' {
			return match
		}
		return strings.ToLower(match) // True and FALSE
	})
	if strings.TrimSpace(text) == "" {
		return nil, fmt.Errorf("the file is empty; the least that settings hold is {%q: %d}", versionKey, version)
	}
	if err := checkSyntax(text, written); err != nil {
		return nil, err
	}
	decoder := json.NewDecoder(strings.NewReader(text))
	if first, _ := decoder.Token(); first != json.Delim('{') {
		return nil, fmt.Errorf("the settings are not a JSON object, such as {%q: %d, \"width\": 800}", versionKey, version)
	}
	var members []member
	for decoder.More() {
		token, err := decoder.Token()
		if err != nil {
			return nil, err
		}
		key, _ := token.(string)
		m := member{key: key, name: fold(key), line: lineAt(text, int(decoder.InputOffset()))}
		if err := decoder.Decode(&m.value); err != nil {
			return nil, err
		}
		members = append(members, m)
	}
	return members, nil
}

var (
	// bareValue matches a word after a colon, at the end of a text.
	bareValue = regexp.MustCompile(`:\s*([-+]?[\w.]*)$`)
	word      = regexp.MustCompile(`^[-+]?[\w.#-]*`)
	// notFinite matches what Python, JavaScript, YAML and C print for NaN and infinity.
	notFinite = regexp.MustCompile(`(?i)^[-+]?(\.?(nan|inf)|infinity|1\.#\w+)$`)
)

// wordAt returns the unquoted value that an offset lies in, if there is one.
func wordAt(text string, offset int) string {
	start := bareValue.FindStringSubmatchIndex(text[:offset])
	if start == nil {
		return ""
	}
	return word.FindString(text[start[2]:])
}

// checkSyntax explains what is wrong with a text. written is the same text with its capitals.
func checkSyntax(text, written string) error {
	text = strings.TrimRight(text, " \t\n") // a file that is cut off is at fault on its last line of text
	err := json.Unmarshal([]byte(text), new(json.RawMessage))
	syntax, ok := errors.AsType[*json.SyntaxError](err)
	if !ok {
		return err
	}
	at := max(int(syntax.Offset)-1, 0)
	r, _ := utf8.DecodeRuneInString(text[at:])
	before, cause := strings.TrimRight(text[:at], " \t\n"), syntax.Error()
	switch value := wordAt(written, at); {
	case notFinite.MatchString(value):
		cause = value + " is not a JSON number; write a finite number, or leave the key out"
	case strings.HasPrefix(cause, "unexpected end"):
		cause = "the file ends before its closing brace"
	case r == '}' && strings.HasSuffix(before, ","):
		at, cause = len(before), "a comma follows the last value"
	case r == '/' || r == '#':
		cause += "; JSON has no comments"
	case r >= utf8.RuneSelf: // package json would name its first byte
		cause = fmt.Sprintf("invalid character %#U; use plain spaces and straight double quotes", r)
	case value != "" && !json.Valid([]byte(strings.ToLower(value))): // package json would take "nearest" for a misspelt null
		cause = value + " is not a JSON value; write a number such as 0.5, true, false, or text in double quotes"
	}
	return fmt.Errorf("line %d: the settings are not valid JSON: %s", lineAt(text, at), cause)
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

// decodeText returns UTF-8, with no byte-order mark and with line feeds. JSON starts with an ASCII character, so a zero
// among the first two bytes tells UTF-16 that has no mark.
func decodeText(data []byte) (string, error) {
	var order binary.ByteOrder
	switch {
	case len(data) < 2 || len(data)%2 != 0:
	case data[0] == 0 || bytes.HasPrefix(data, []byte{0xfe, 0xff}):
		order = binary.BigEndian
	case data[1] == 0 || bytes.HasPrefix(data, []byte{0xff, 0xfe}):
		order = binary.LittleEndian
	}
	text := string(data)
	if order != nil {
		units := make([]uint16, len(data)/2)
		for i := range units {
			units[i] = order.Uint16(data[2*i:])
		}
		text = string(utf16.Decode(units))
	}
	if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
		return "", errors.New("the settings are not text in UTF-8 or UTF-16; name a JSON file, or save it as UTF-8")
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimLeft(text, "\ufeff")), nil
}
