package manual

import (
	"fmt"
	"strings"

	"github.com/spf13/pflag"
)

// roff escapes text so that it prints as it is, with the ASCII hyphens and quotes that a shell needs.
func roff(text string) string {
	return `\&` + strings.NewReplacer(`\`, `\e`, "-", `\-`, "'", `\(aq`, "`", `\(ga`, "\n", "\n\\&").Replace(text)
}

func verbatim(lines string) string { return ".nf\n" + roff(lines) + "\n.fi\n" }

func manPage(c *Command) string {
	sections := map[string]string{
		"NAME":     c.Name + ` \- ` + c.Summary + "\n",
		"SEE ALSO": ".BR " + c.SeeAlso + " (1)\n",
	}
	add := func(section, text string) {
		if sections[section] != "" {
			sections[section] += ".PP\n"
		}
		sections[section] += text
	}
	for paragraph := range strings.SplitSeq(strings.TrimSpace(c.Text), "\n\n") {
		switch label, rest, _ := strings.Cut(paragraph, ":"); {
		case label == "Usage":
			add("SYNOPSIS", verbatim(unindent(rest)))
		case label == "Examples":
			// The help has each example beside its explanation, which is too wide for a page.
			for line := range strings.SplitSeq(unindent(rest), "\n") {
				example, explanation, _ := strings.Cut(line, "  ")
				sections["EXAMPLES"] += ".TP\n" + roff(example) + "\n" + roff(strings.TrimSpace(explanation)) + "\n"
			}
		case label == "Exit status":
			add("EXIT STATUS", roff(unindent(rest))+"\n")
		case strings.HasPrefix(paragraph, " "):
			add("DESCRIPTION", verbatim(unindent(paragraph)))
		default:
			add("DESCRIPTION", roff(paragraph)+"\n")
		}
	}
	for _, group := range c.Groups {
		if group.Title != "" {
			sections["OPTIONS"] += ".SS " + roff(group.Title) + "\n"
		}
		group.Flags.VisitAll(func(definition *pflag.Flag) {
			f := describe(definition)
			term := `\fB` + roff(strings.Join(f.names(), ", ")) + `\fR`
			if f.value != "" {
				term += ` \fI` + roff(f.value) + `\fR`
			}
			sections["OPTIONS"] += ".TP\n" + term + "\n" + roff(f.help) + "\n"
		})
	}

	var page strings.Builder
	// Hyphenation is off, since it would split the names of flags.
	fmt.Fprintf(&page, ".TH %s 1 \"\" \"gpuresize %s\" \"User Commands\"\n.nh\n.ad l\n", strings.ToUpper(c.Name), version())
	for _, name := range []string{"NAME", "SYNOPSIS", "DESCRIPTION", "OPTIONS", "EXIT STATUS", "EXAMPLES", "SEE ALSO"} {
		if sections[name] != "" {
			page.WriteString(".SH " + name + "\n" + sections[name])
		}
	}
	return page.String()
}

func unindent(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	for i := range lines {
		lines[i] = strings.TrimSpace(lines[i])
	}
	return strings.Join(lines, "\n")
}
