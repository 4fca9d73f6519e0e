<catalog>
  <book isbn="1">
    <title>Emma</title>
    <author>Jane Austen</author>
    <price>9</price>
    <stock>1</stock>
    <review stars="5">She means well.</review>
  </book>
  <book isbn="2">
    <title>Middlemarch</title>
    <author>George Eliot</author>
    <price>18</price>
    <stock>0</stock>
  </book>
</catalog>
