from support.files import place, read, read_one
from support.office import archive, blocks, xml


def p(text, properties="", run=""):
    return f"<p>{properties}<r><rPr {run}/><t>{text}</t></r></p>"


def shape(content, role="", x=0):
    placeholder = role and f'<ph type="{role}"/>'
    frame = f'<spPr><xfrm><off x="{x}" y="0"/><ext cx="10" cy="10"/></xfrm></spPr>'
    return f"<sp><nvSpPr><nvPr>{placeholder}</nvPr></nvSpPr>{frame}<txBody>{content}</txBody></sp>"


def deck(*slides, notes="", hidden=()):
    """The slides' parts are named against their order. The first has the `notes`."""
    main, names = "ppt/presentation.xml", [f"ppt/{9 - n}.xml" for n in range(len(slides))]
    listed = "".join(f'<sldId id="1" r:id="{name}"/>' for name in names)
    parts = {main: xml("presentation", f'<sldIdLst>{listed}</sldIdLst><sldSz cx="100" cy="100"/>')}
    for number, (name, content) in enumerate(zip(names, slides, strict=True), 1):
        show = f'show="{int(number not in hidden)}"'
        parts[name] = xml("sld", f"<cSld><spTree>{content}</spTree></cSld>", show)
    parts["ppt/notes.xml"] = xml("notes", notes)
    links = [(main, "slide", name) for name in names] + [(names[0], "notesSlide", "ppt/notes.xml")]
    return archive(main, parts, links)


def test_slides_give_titles_lists_tables_and_notes(tmp_path):
    numbered = '<pPr lvl="1"><buAutoNum type="alphaLcParenR"/></pPr>'
    first = shape(p("Two faults") + p("Pump", numbered) + p("Valve", numbered), "body")
    first += shape(p("Findings"), "title") + shape(p("1"), "sldNum")
    cell = "<tc {}><txBody>{}</txBody></tc>".format
    rows = [
        cell("", p("Ward")) + cell("", p("Nurses")),
        cell('rowSpan="2"', p("Elm")) + cell("", p("8")),
        cell('vMerge="1"', "") + cell("", p("3")),
    ]
    second = f"<graphicFrame><tbl><tr>{'</tr><tr>'.join(rows)}</tr></tbl></graphicFrame>"
    data = deck(first, second, notes=shape(p("Say when."), "body"))
    document = read_one(tmp_path, "a.pptx", data)
    assert blocks(document) == [
        ("heading", "Findings"),
        ("item", "• Two faults"),
        ("item", "a) Pump"),
        ("item", "b) Valve"),
        ("note", "Say when."),
        ("heading", "Slide 2"),
        ("header", "Ward | Nurses"),
        ("row", "Elm | 8"),
        ("row", "Elm | 3"),
    ]
    places = [place(document, words) for words in ("Pump", "Say", "Elm | 3")]
    assert places == ["slide 1", "slide 1, notes", "slide 2, table 1, row 3"]


def test_what_an_audience_never_sees_is_left_out(tmp_path):
    shapes = shape(p("Struck.", run='strike="sngStrike"')) + shape(p("Off the slide."), x=200)
    shapes += shape(p("Hidden.")).replace("<nvPr>", '<cNvPr hidden="1"/><nvPr>')
    shapes += f"<grpSp>{shape(p('Grouped.'), x=200)}</grpSp>"
    (document,), warnings = read(tmp_path, "a.pptx", deck(shape(p("Old.")), shapes, hidden=[1]))
    assert document.text == "Slide 2\n\nGrouped."
    assert warnings == ["a.pptx: hidden slides were left out (1)."]


def test_a_renamed_office_file_is_read_as_what_it_is(tmp_path):
    assert read_one(tmp_path, "a.docx", deck(shape(p("Findings"), "title"))).text == "Findings"
